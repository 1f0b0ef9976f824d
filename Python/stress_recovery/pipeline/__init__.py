"""All that needs ParaView: checked updates, the linked views, and the report on a filter."""

"""What shows whether a result is good: the figures and pictures of the report, and of ParaView's views."""

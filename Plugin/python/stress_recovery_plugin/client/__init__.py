"""What the compiled plugin does in subclasses of proxies and properties (Plugin/Views), done by observers."""

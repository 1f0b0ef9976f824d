"""Debian's ParaView 5.11 loads Python plugins with a function that its Python has renamed."""
import inspect

inspect.getargspec = inspect.getfullargspec

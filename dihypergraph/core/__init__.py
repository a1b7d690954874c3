"""The container. Other folders reach it through `_interface`. Private."""

"""Conversions to and from other libraries, arrays and tables. Private."""

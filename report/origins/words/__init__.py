"""Tracing words forwards: who first wrote them."""

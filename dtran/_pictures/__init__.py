"""Drawings and plots. matplotlib is imported only to make one."""

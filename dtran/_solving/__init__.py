"""Solving, and what a solve tells: results, sensitivity, traces and profiles."""

"""Driving the engines: starts, floors, remedies, precision, and the edges that they see."""

"""Predict a coming run from the laws that the log's own failures follow."""

"""Failure probabilities from an engineer's own distributions: arrays in, numbers out."""

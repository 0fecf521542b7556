"""The general reader for anyone's own tables."""

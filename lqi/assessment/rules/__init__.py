"""The rules of judging, each written once for all kinds."""

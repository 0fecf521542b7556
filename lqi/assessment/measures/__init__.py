"""What a measure costs, and what it saves."""

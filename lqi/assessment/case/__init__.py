"""What every case has: its keys, their units, and its society."""

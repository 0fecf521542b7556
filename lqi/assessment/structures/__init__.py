"""What the kinds that judge a structure share."""

"""Tables whose layout is stated, for a publisher or by the user. Nothing here guesses."""

"""The server behind `lqi serve`: the atlas, and a form for every kind of decision."""

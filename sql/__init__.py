"""The warehouse: its SQL files and the thin code that runs them."""

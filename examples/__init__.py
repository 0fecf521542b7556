"""Cases to start from. They are packaged so that `lqi serve` can offer them."""

"""One module for each screen, and the dialogs that open over them."""

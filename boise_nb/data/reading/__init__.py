"""Reading tables as labs save them: bytes -> grid of cells -> layout -> values -> screen."""

"""Last season's data: reading capture histories, fitting them, and making a study of the estimates."""

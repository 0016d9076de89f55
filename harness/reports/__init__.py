"""Reports only render a result: as blocks for the terminal and HTML, or as JSON or JUnit."""

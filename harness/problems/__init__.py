"""Problems: what is asked, which tests exist, and how an answer is checked."""

"""Where inputs come from: a plugin's generators, a generator program, a spec, or a stored test."""

"""What each request may carry, as Django forms. They only read it: the templates draw their own inputs."""

"""Motion generation: a linkage that guides a body through poses."""

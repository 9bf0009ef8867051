"""The search engines that run on compiled kernels, and the constructions."""

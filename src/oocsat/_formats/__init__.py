"""Reading and writing codes. Nothing that is read is ever evaluated or unpickled."""

"""What every layer shares: geometry, pictures, image files, options and errors."""

//! Expression → f, jumps and boundary data. The only code that names Symbolica.

//! A model as text, LaTeX or code.

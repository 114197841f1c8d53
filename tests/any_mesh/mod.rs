//! Studies on the user's own meshes and domains.

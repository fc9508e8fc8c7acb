//! The segmentation stage.

//! The tagging stage.
pub fn stage(_: std::sync::Arc<super::Resources>) -> std::sync::Arc<dyn super::Stage> {
    todo!()
}

//! Turns a frame's shapes into triangles.

use egui::epaint::{ClippedPrimitive, ClippedShape};

const SHAPES_PER_BATCH: usize = 100;

/// The meshes in batches, to be painted and dropped in turn. A whole frame's take over 1 MB, and
/// getting that from the system anew can double the time of a frame.
pub fn mesh_batches(
    egui: &egui::Context,
    shapes: &[ClippedShape],
    pixels_per_point: f32,
) -> impl Iterator<Item = Vec<ClippedPrimitive>> {
    let tessellate = move |batch: &[_]| egui.tessellate(batch.to_vec(), pixels_per_point);
    shapes.chunks(SHAPES_PER_BATCH).map(tessellate)
}

//! Paints egui's shapes with OpenGL, and knows whether the picture on the screen is out of date.
#![expect(unsafe_code, reason = "OpenGL is called through the driver's pointers")]

use std::sync::Arc;

use baseview::gl::{GlConfig, GlContext, Profile};
use baseview::{HandlerError, WindowContext};
use egui::TexturesDelta;
use egui::epaint::ClippedShape;
use egui_glow::{Painter, glow};

use crate::{mesh_batches, theme};

/// From the best to the least that egui can use.
pub fn configs() -> [GlConfig; 2] {
    let modern = GlConfig::default();
    let old = GlConfig {
        version: (2, 1),
        profile: Profile::Compatibility,
        srgb: false,
        ..modern.clone()
    };
    [modern, old]
}

pub struct Graphics {
    context: GlContext,
    painter: Painter,
    shapes: Vec<ClippedShape>,
    textures: TexturesDelta,
    pixels_per_point: f32,
    /// Whether the screen shows something other than `shapes`.
    pub is_stale: bool,
}

impl Graphics {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let context = window.gl_context().ok_or_else(|| std::io::Error::other("no context"))?;
        let painter = with_current(&context, || {
            // SAFETY: The context is current, and its functions are used only while it lives.
            let functions = unsafe {
                glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name))
            };
            Painter::new(Arc::new(functions), "", None, true)
        })??;
        Ok(Self {
            context,
            painter,
            shapes: Vec::new(),
            textures: TexturesDelta::default(),
            pixels_per_point: 1.0,
            is_stale: true,
        })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    /// Keeps a frame for the next painting.
    pub fn update(&mut self, shapes: Vec<ClippedShape>, textures: TexturesDelta, scale: f32) {
        self.is_stale |= !textures.is_empty() || shapes != self.shapes;
        (self.shapes, self.pixels_per_point) = (shapes, scale);
        self.textures.append(textures);
    }

    pub fn paint(&mut self, egui: &egui::Context, pixels: [u32; 2]) -> Result<(), baseview::Error> {
        self.is_stale = false;
        let scale = self.pixels_per_point;
        with_current(&self.context, || {
            self.painter.clear(pixels, theme::WINDOW.to_normalized_gamma_f32());
            // The first batch updates the only texture, the font atlas, which is never freed.
            for meshes in mesh_batches(egui, &self.shapes, scale) {
                self.painter.paint_and_update_textures(pixels, scale, &meshes, &mut self.textures);
            }
            self.context.swap_buffers()
        })?
    }
}

impl Drop for Graphics {
    fn drop(&mut self) {
        self.textures.clear();
        // If this fails, the textures still go with the context.
        _ = with_current(&self.context, || self.painter.destroy());
    }
}

fn with_current<T>(context: &GlContext, work: impl FnOnce() -> T) -> Result<T, baseview::Error> {
    // SAFETY: The context cannot leave the window's thread, and is let go of before returning.
    unsafe { context.make_current()? };
    let result = work();
    // SAFETY: As above.
    unsafe { context.make_not_current()? };
    Ok(result)
}

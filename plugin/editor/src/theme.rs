//! Colours and type. Amber is the sound, teal is modulation, and all else stays out of their way.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{Color32, FontData, FontDefinitions, FontFamily, Stroke};

pub const WINDOW: Color32 = Color32::from_rgb(0x12, 0x13, 0x17);
pub const PANEL: Color32 = Color32::from_rgb(0x1e, 0x20, 0x26);
pub const HERO_PANEL: Color32 = Color32::from_rgb(0x29, 0x26, 0x27);
/// Behind plots, and in the troughs of controls.
pub const WELL: Color32 = Color32::from_rgb(0x0b, 0x0c, 0x0f);
/// Behind a row of a list.
pub const ROW: Color32 = Color32::from_rgb(0x26, 0x29, 0x30);
pub const RAISED: Color32 = Color32::from_rgb(0x2f, 0x32, 0x3b);
pub const HOVERED: Color32 = Color32::from_rgb(0x3d, 0x41, 0x4c);
pub const GRID: Color32 = Color32::from_rgb(0x1c, 0x1e, 0x24);
pub const AXIS: Color32 = Color32::from_rgb(0x32, 0x35, 0x3e);
/// The keyboard's white keys, kept dull so that they do not outshine the folder.
pub const KEY: Color32 = Color32::from_rgb(0x55, 0x59, 0x65);

pub const TEXT: Color32 = Color32::from_rgb(0xee, 0xea, 0xe2);
pub const LABEL: Color32 = Color32::from_rgb(0xa6, 0xa8, 0xb0);
pub const FAINT: Color32 = Color32::from_rgb(0x7a, 0x7e, 0x8a);

pub const SOUND: Color32 = Color32::from_rgb(0xff, 0xa3, 0x3c);
pub const MODULATION: Color32 = Color32::from_rgb(0x4c, 0xd4, 0xc4);
pub const INPUT: Color32 = Color32::from_rgb(0x6f, 0x8f, 0xc4);
pub const ALARM: Color32 = Color32::from_rgb(0xff, 0x5a, 0x52);

/// The opacity of a control that does nothing at present.
pub const DIMMED: f32 = 0.35;

#[derive(Clone, Copy)]
pub struct Type {
    pub size: f32,
    pub strong: bool,
}

pub const SCALE: Type = Type { size: 10.5, strong: false };
pub const HEADING: Type = Type { size: 11.0, strong: true };
pub const BODY: Type = Type { size: 12.0, strong: false };
pub const HERO: Type = Type { size: 14.5, strong: true };
pub const LOGO: Type = Type { size: 20.0, strong: true };

impl Type {
    pub fn family(self) -> FontFamily {
        // egui always has two families, and nothing here is monospaced.
        if self.strong { FontFamily::Monospace } else { FontFamily::Proportional }
    }
}

/// Call once for each context, before its first frame.
pub fn install(context: &egui::Context) {
    // A knob should answer a small drag.
    context.options_mut(|options| options.input_options.max_click_dist = 3.0);
    let mut fonts = FontDefinitions::empty();
    for (name, kind, weight) in [("regular", BODY, 450.0), ("strong", HERO, 640.0)] {
        let mut font = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
        font.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.to_owned(), Arc::new(font));
        fonts.families.insert(kind.family(), vec![name.to_owned()]);
    }
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    // The window's size sets the scale, so the keyboard must not set another.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.global_style_mut(|style| {
        style.interaction.tooltip_delay = 0.7;
        let visuals = &mut style.visuals;
        (visuals.window_fill, visuals.window_stroke) = (RAISED, Stroke::new(1.0, HOVERED));
        visuals.override_text_color = Some(TEXT);
        visuals.selection.bg_fill = SOUND.gamma_multiply(0.4);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        visuals.text_cursor.stroke = Stroke::new(1.5, SOUND);
    });
}

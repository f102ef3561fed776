//! The instrument's keyboard, which plays notes and shows those that are held.

use egui::accesskit::Role;
use egui::{Align2, Pos2, Rect, Sense, Vec2, WidgetInfo, remap_clamp, vec2};
use westfold_common::keyboard::Keyboard;

use crate::canvas::{band, columns};
use crate::theme;
use crate::widgets::UiContext;

/// From the lowest C to the highest: six octaves.
const SPAN: u8 = 72;
const WHITE_KEYS: f32 = 43.0;
/// The lowest key, at first and at most.
const LOWEST: [u8; 2] = [24, 48];
/// The middle of each key of an octave, in white keys. The black keys' are not halves.
const MIDDLES: [f32; 12] = [0.5, 0.94, 1.5, 2.06, 2.5, 3.5, 3.92, 4.5, 5.0, 5.5, 6.08, 6.5];
/// The velocities at the back and the front of a key.
const VELOCITIES: std::ops::RangeInclusive<f32> = 16.0..=127.0;

const PAUSED: &str = "The host has paused the plugin. Switch it on, or send it a note.";

pub struct Keys {
    keyboard: Keyboard,
    lowest: u8,
    pressed: Option<u8>,
}

fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

/// Middle C is C4.
pub fn key_name(key: u8) -> String {
    let letter = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    format!("{}{}", letter[usize::from(key % 12)], i16::from(key / 12) - 1).replace('-', "−")
}

impl Keys {
    pub fn new(keyboard: Keyboard) -> Self {
        Self { keyboard, lowest: LOWEST[0], pressed: None }
    }

    pub fn show(&mut self, context: &mut UiContext, rect: Rect) {
        context.canvas.fill(rect, 8.0, theme::PANEL);
        let (side, bed) = rect.shrink(5.0).split_left_right_at_x(rect.left() + 128.0);
        let held = self.keyboard.held();
        self.octave(
            context,
            band(side.shrink2(vec2(5.0, 0.0)), 24.0).translate(vec2(-2.0, 0.0)),
            held,
        );

        let response = context.canvas.sense(bed, "keyboard", Sense::CLICK | Sense::DRAG);
        let is_pressed = response.is_pointer_button_down_on() || response.clicked();
        let pointer =
            response.interact_pointer_pos().filter(|_| is_pressed && !context.canvas.is_covered);
        self.play(pointer.and_then(|pointer| self.key_at(bed, pointer / context.canvas.scale)));
        if self.pressed.is_some() && context.edits.delivery.is_paused() {
            context.remark(bed, PAUSED.to_owned(), theme::TEXT);
        }
        if response.clicked() {
            self.play(None);
        }

        let canvas = &context.canvas;
        let is_down = |key: u8| held >> key & 1 == 1 || self.pressed == Some(key);
        let hovered = canvas.pointer(&response).and_then(|pointer| self.key_at(bed, pointer));
        for (key, rect) in self.keys(bed) {
            let color = match (is_black(key), hovered.is_some_and(|(under, _)| under == key)) {
                _ if is_down(key) => theme::SOUND,
                (true, false) => theme::WINDOW,
                (true, true) => theme::RAISED,
                (false, false) => theme::KEY,
                (false, true) => theme::FAINT,
            };
            if is_black(key) {
                canvas.fill(rect.expand(0.6), 2.5, theme::PANEL);
            }
            canvas.fill(rect.shrink2(vec2(0.6, 0.0)), 2.5, color);
            if key % 12 == 0 {
                let ink = if is_down(key) { theme::WELL } else { theme::TEXT.gamma_multiply(0.75) };
                let at = rect.center_bottom() - vec2(0.0, 2.0);
                canvas.text(at, Align2::CENTER_BOTTOM, &key_name(key), theme::SCALE, ink);
            }
        }
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(
                (0..128).filter(|&key| is_down(key)).map(key_name).collect::<Vec<_>>().join(" "),
            ),
            ..WidgetInfo::labeled(Role::Image, true, "Keyboard")
        });
    }

    /// An arrow lights up while a key beyond that end is held.
    fn octave(&mut self, context: &mut UiContext, rect: Rect, held: u128) {
        let [down, label, up] = columns(rect, [26.0, 60.0, 26.0], 0.0);
        context.canvas.text(
            label.center(),
            Align2::CENTER_CENTER,
            "Octave",
            theme::BODY,
            theme::LABEL,
        );
        let (below, above) = (held & ((1 << self.lowest) - 1), held >> (self.lowest + SPAN + 1));
        for (rect, name, direction, lowest, beyond) in [
            (down, "Octave down", Vec2::LEFT, self.lowest.saturating_sub(12), below),
            (up, "Octave up", Vec2::RIGHT, (self.lowest + 12).min(LOWEST[1]), above),
        ] {
            let remedy = "The keyboard goes no further this way until you move it back.";
            context.dimmed_unless(lowest != self.lowest, remedy, |context| {
                if context.button(rect, name, "", name).clicked() {
                    self.lowest = lowest;
                }
                let color = if beyond == 0 { theme::TEXT } else { theme::SOUND };
                context.canvas.chevron(rect.center(), direction, color);
            });
        }
    }

    /// The white keys, and then the black ones that lie over them.
    fn keys(&self, bed: Rect) -> impl DoubleEndedIterator<Item = (u8, Rect)> {
        let (width, lowest) = (bed.width() / WHITE_KEYS, self.lowest);
        let steps = |black: bool| (0..=SPAN).filter(move |&step| is_black(step) == black);
        steps(false).chain(steps(true)).map(move |step| {
            let middle = 7.0 * f32::from(step / 12) + MIDDLES[usize::from(step % 12)];
            let share = if is_black(step) { vec2(0.62, 0.6) } else { vec2(1.0, 1.0) };
            let corner = bed.min + vec2((middle - share.x / 2.0) * width, 0.0);
            (lowest + step, Rect::from_min_size(corner, share * vec2(width, bed.height())))
        })
    }

    /// The key and the velocity.
    fn key_at(&self, bed: Rect, point: Pos2) -> Option<(u8, u8)> {
        let (key, rect) = self.keys(bed).rfind(|(_, rect)| rect.contains(point))?;
        Some((key, remap_clamp(point.y, rect.y_range(), VELOCITIES).round() as u8))
    }

    pub fn play(&mut self, touch: Option<(u8, u8)>) {
        let key = touch.map(|(key, _)| key);
        if std::mem::replace(&mut self.pressed, key) != key {
            match touch {
                Some((key, velocity)) => self.keyboard.press(key, velocity),
                None => self.keyboard.release(),
            }
        }
    }
}

impl Drop for Keys {
    /// A window closed in the middle of a press must not leave the note on.
    fn drop(&mut self) {
        self.play(None);
    }
}

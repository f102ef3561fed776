//! The whole window for one frame.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use egui::accesskit::Role;
use egui::{CursorIcon, Rect, Sense, Ui, Vec2, ViewportCommand, WidgetInfo, vec2};
use westfold_common::feed::{Receiver, Watch};
use westfold_common::preset::Library;
use westfold_common::{Product, Session};

use crate::analysis::Analysis;
use crate::canvas::{Canvas, band, columns};
use crate::edits::{Edits, Host};
use crate::keyboard::Keys;
use crate::panels::{self, GAP};
use crate::player::Player;
use crate::plots::{self, Curve};
use crate::presets::Presets;
use crate::sizes::{SCALES, design_size};
use crate::widgets::{Memory, UiContext};
use crate::zoom::Zoom;
use crate::{header, input, theme};

const KEYS_HEIGHT: f32 = 52.0;

pub struct Screen {
    edits: Edits,
    memory: Memory,
    presets: Presets,
    player: Player,
    keys: Keys,
    curve: Curve,
    analysis: Analysis,
    /// Only windows share this lock, never the audio thread.
    feed: Arc<Mutex<Receiver>>,
    _watch: Watch,
    /// The window's size when the corner was taken hold of.
    size_before_drag: Vec2,
    zoom: Zoom,
    has_popup: bool,
}

impl Screen {
    pub fn new(
        session: Arc<Session>,
        host: Box<dyn Host>,
        feed: Arc<Mutex<Receiver>>,
        library: Library,
    ) -> Self {
        let (watch, keyboard) = {
            let mut feed = feed.lock().unwrap_or_else(PoisonError::into_inner);
            (feed.watch(), feed.keyboard())
        };
        Self {
            edits: Edits::new(session.clone(), host),
            memory: Memory::default(),
            presets: Presets::new(session, library),
            player: Player::default(),
            keys: Keys::new(keyboard),
            curve: Curve::default(),
            analysis: Analysis::new(48_000.0),
            feed,
            _watch: watch,
            size_before_drag: Vec2::ZERO,
            zoom: Zoom::default(),
            has_popup: false,
        }
    }

    /// Whether a menu, a panel or a dialog covered the last frame.
    pub(crate) fn has_popup(&self) -> bool {
        self.has_popup
    }

    /// Whether the field that has the focus is a search in which nothing is being typed. Space then
    /// belongs to the host.
    pub fn is_search_at_rest(&self) -> bool {
        self.memory.is_search_at_rest
    }

    /// Lets go of every control and key, for a window that goes out of sight.
    pub(crate) fn let_go(&mut self) {
        self.keys.play(None);
        self.edits.let_go();
    }

    fn read_feed(&mut self, now_seconds: f64, seconds: f32) {
        let mut feed = self.feed.lock().unwrap_or_else(PoisonError::into_inner);
        self.edits.delivery.follow(now_seconds, feed.has_frames());
        self.analysis.update(&mut feed, seconds);
    }

    /// A pause ends a run of wheel or arrow steps, and so does a press anywhere.
    fn end_run_if_over(&mut self, ui: &Ui) {
        let has_paused = self.edits.run_time_left(ui.time()) == Some(Duration::ZERO);
        if has_paused || ui.input(|input| input.pointer.any_pressed()) {
            self.edits.end_run();
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (seconds, is_pressed) =
            ui.input(|input| (input.unstable_dt.clamp(0.0, 0.5), input.pointer.any_down()));
        self.read_feed(ui.time(), seconds);
        if self.analysis.is_lively() {
            ui.ctx().request_repaint_after(Duration::from_millis(16));
        }

        // A window of another shape gives its spare room to the plots.
        let design = design_size(self.edits.product);
        let scale = (ui.ctx().content_rect().size() / design).min_elem().max(0.1);
        self.edits.begin_frame();
        self.end_run_if_over(ui);
        self.memory.dials.clear();
        self.memory.is_search_at_rest = false;
        let (settings, monitor, menu) =
            (self.edits.settings(), self.analysis.monitor, self.memory.menu);
        self.memory.routes.listed.follow(&settings, self.edits.replacements);
        let canvas = Canvas::new(ui, scale);
        let is_effect = self.edits.product == Product::Effect;
        let bounds = canvas.bounds();
        let (stage, keys) = bounds.split_top_bottom_at_y(
            bounds.bottom() - if is_effect { 0.0 } else { KEYS_HEIGHT + 12.0 },
        );
        let mut context = UiContext {
            canvas,
            stage,
            edits: &mut self.edits,
            memory: &mut self.memory,
            settings,
            monitor,
            accent: theme::SOUND,
        };
        header::shortcuts(&mut context);
        context.retire_remark();
        self.has_popup = menu.is_some()
            || context.memory.route_card.is_some()
            || self.presets.has_dialog()
            || self.player.is_open()
            || self.zoom.is_open();
        context.canvas.is_covered = self.has_popup;
        context.canvas.clip(None);
        context.canvas.fill(bounds, 0.0, theme::WINDOW);
        let (header, body) = stage.shrink2(vec2(12.0, 0.0)).split_top_bottom_at_y(50.0);
        let (margin, height) = if is_effect { (12.0, 178.0) } else { (GAP, 212.0) };
        let bottom = body.bottom() - margin;
        let sources = Rect::from_x_y_ranges(body.x_range(), bottom - height..=bottom);
        let path = Rect::from_x_y_ranges(
            body.x_range(),
            sources.top() - GAP - 222.0..=sources.top() - GAP,
        );
        let [curve, spectrum, scope, meter] =
            columns(body.with_max_y(path.top() - GAP), [380.0, 500.0, 210.0, 66.0], GAP);

        let mut header = band(header, 28.0);
        if !is_effect {
            header.max.x -= 210.0;
        }
        header::show(&mut context, &mut self.presets, &mut self.zoom, header);
        if !is_effect {
            self.player.button(
                &mut context,
                header.translate(vec2(210.0, 0.0)).with_min_x(header.right() + 10.0),
            );
        }
        self.curve.show(&mut context, curve, seconds);
        if is_effect {
            context.memory.input.update(&settings, &monitor, seconds);
            input::hint(&mut context, curve);
        }
        let input = is_effect.then_some(&self.analysis.input);
        plots::spectrum(&mut context.canvas, spectrum, input, &self.analysis.output);
        plots::scope(&context.canvas, scope, &self.analysis.scope);
        plots::meter(&context.canvas, meter, &mut self.analysis);
        panels::signal_path(&mut context, path);
        panels::modulation(&mut context, sources);

        // Nothing covers the keyboard, so that presets and scales can be heard as they are browsed.
        context.canvas.is_covered = false;
        if !is_effect {
            self.keys.show(
                &mut context,
                keys.shrink2(vec2(12.0, 0.0)).with_max_y(keys.top() + KEYS_HEIGHT),
            );
        }
        corner(&context.canvas, design, &mut self.size_before_drag);
        if let Some(menu) = menu {
            context.open_menu(menu);
        }
        context.route_card();
        self.presets.dialog(&mut context);
        if menu.is_none() && !self.presets.has_dialog() {
            self.player.show(&mut context);
        }
        self.zoom.menu(&mut context);
        let remark = context.show_remark();
        context.canvas.show_tooltip(remark);
        match self.edits.run_time_left(ui.time()) {
            Some(time_left) => ui.ctx().request_repaint_after(time_left),
            None if is_pressed => {}
            None => self.edits.finish_all(),
        }
        self.edits.close_step();
    }
}

/// A grip for hosts whose windows have none.
fn corner(canvas: &Canvas, design: Vec2, size_before_drag: &mut Vec2) {
    let tip = canvas.bounds().max;
    let response =
        canvas.sense(Rect::from_min_max(tip - Vec2::splat(16.0), tip), "corner", Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    for length in [7.0, 11.0] {
        canvas.segment(tip - vec2(length, 2.5), tip - vec2(2.5, length), 1.0, theme::FAINT);
    }
    if response.drag_started() {
        *size_before_drag = canvas.bounds().size() * canvas.scale;
    }
    if let Some(drag) = response.total_drag_delta().filter(|_| response.drag_delta() != Vec2::ZERO)
    {
        let size = (*size_before_drag + drag).clamp(design * SCALES[0], design * SCALES[1]);
        canvas.ui.send_viewport_cmd(ViewportCommand::InnerSize(size.round()));
    }
    response.on_hover_cursor(CursorIcon::ResizeNwSe);
}

//! The open window's loop. A frame is laid out when there is input or egui asks for one, and is
//! painted only if it differs from the last. A window that cannot be seen does neither.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use baseview::dpi::LogicalSize;
use baseview::{
    DamageArea, Event, EventStatus, HandlerError, MouseEvent, TimerHandle, WindowContext,
    WindowHandler, WindowSize,
};
use egui::{CursorIcon, OutputCommand, Pos2, Rect, ViewportCommand, ViewportId, vec2};
use keyboard_types::KeyboardEvent;
use nice_plug::nice_error;

use super::graphics::Graphics;
use super::input::{self, Input};
use super::keys::Listener;
use super::outbox::{Call, Outbox};
use super::scaling::Scaling;
use super::size_keeper::SizeKeeper;
use super::system::System;
use super::{IS_X11, Window};
use crate::{Screen, theme};

const TICK: Duration = Duration::from_millis(15);
/// The wait for a frame that nothing has asked for, or for another look at a hidden window.
const LONGEST_WAIT: Duration = Duration::from_millis(250);
/// A host may take the focus for its own window just after a click. For this long it is taken back.
const FOCUS_CLAIM: Duration = Duration::from_millis(500);

/// Windows and macOS call back from within a change of focus or size, so those are made only while
/// nothing is borrowed.
pub struct Handler {
    state: RefCell<State>,
    editor: Window,
    outbox: Arc<Outbox>,
    system: System,
    opened: Instant,
    next_frame: Cell<Instant>,
    focus_claimed_until: Cell<Instant>,
    /// Until then a frame has been ordered that does not need the timer.
    ordered_until: Cell<Instant>,
    listener: Rc<Cell<Listener>>,
    scaling: Scaling,
    size_keeper: SizeKeeper,
    was_sounding: Cell<bool>,
    is_damaged: Cell<bool>,
    has_painted: Cell<bool>,
    _timer: TimerHandle,
    window: WindowContext,
}

struct State {
    screen: Screen,
    egui: egui::Context,
    input: Input,
    graphics: Graphics,
    cursor: CursorIcon,
}

impl Handler {
    pub fn new(
        window: WindowContext,
        editor: Window,
        outbox: Arc<Outbox>,
    ) -> Result<Self, HandlerError> {
        let (graphics, egui, now) =
            (Graphics::new(&window)?, egui::Context::default(), Instant::now());
        theme::install(&egui);
        let (screen, listener) = (editor.screen(outbox.clone()), Rc::<Cell<Listener>>::default());
        let (input, cursor) = (Input::default(), CursorIcon::Default);
        let handler = Self {
            scaling: Scaling::new(editor.scale_factor(), cfg!(windows)),
            size_keeper: SizeKeeper::new(editor.session.clone()),
            state: RefCell::new(State { screen, egui, input, graphics, cursor }),
            editor,
            outbox,
            system: System::new(&window, listener.clone())?,
            opened: now,
            next_frame: Cell::new(now),
            focus_claimed_until: Cell::new(now),
            ordered_until: Cell::new(now),
            listener,
            was_sounding: Cell::new(false),
            is_damaged: Cell::new(true),
            has_painted: Cell::new(false),
            _timer: window.create_timer(TICK)?,
            window,
        };
        handler.follow_scale(handler.window.scale_factor());
        Ok(handler)
    }

    /// `reported_scale` is baseview's, which counts unless the system knows better.
    fn follow_scale(&self, reported_scale: f64) {
        let scale = self.system.unreported_scale().unwrap_or(reported_scale);
        self.scaling.follow(scale);
        self.editor.shared.scale_factor.store(scale as f32, Relaxed);
    }

    /// Gives the window its size in points again, if its scale has changed.
    fn refit(&self) {
        self.follow_scale(self.window.scale_factor());
        if !self.scaling.take_misfit() {
            return;
        }
        let size = self.editor.logical_size();
        if self.outbox.has_host() {
            self.outbox.send(Call::Size(size));
        } else {
            self.resize_unasked(size);
        }
        self.next_frame.set(Instant::now());
    }

    fn is_visible(&self) -> bool {
        !self.editor.shared.is_hidden.load(Relaxed) && self.system.is_visible()
    }

    fn is_due(&self) -> bool {
        let feed = self.editor.feed.try_lock();
        let is_sounding = feed.is_ok_and(|mut feed| feed.status().monitor.sounding);
        let sound_has_begun = !self.was_sounding.replace(is_sounding) && is_sounding;
        self.editor.shared.has_changed.swap(false, Relaxed)
            || sound_has_begun
            || Instant::now() < self.focus_claimed_until.get()
            || Instant::now() >= self.next_frame.get()
    }

    fn claim_focus(&self) {
        self.focus_claimed_until.set(Instant::now() + FOCUS_CLAIM);
        _ = self.window.focus();
    }

    /// Moves the keys that have come through the host into the input.
    fn take_host_keys(&self) {
        let Ok(mut state) = self.state.try_borrow_mut() else { return };
        for event in self.editor.shared.host_keys().waiting.drain(..) {
            state.input.key(&event, self.listener.get());
        }
    }

    fn lay_out(&self) {
        self.take_host_keys();
        let now = Instant::now();
        let size = WindowSize::from_physical(self.window.size().physical, self.scaling.scale());
        let (has_focus, is_claimed) =
            (self.system.has_focus(&self.window), now < self.focus_claimed_until.get());
        let Ok(mut borrowed) = self.state.try_borrow_mut() else { return };
        let State { screen, egui, input, graphics, cursor } = &mut *borrowed;

        let points = vec2(size.logical.width as f32, size.logical.height as f32);
        let (mut raw, is_focused) = (input.raw.take(), has_focus || is_claimed);
        raw.time = Some((now - self.opened).as_secs_f64());
        raw.screen_rect = Some(Rect::from_min_size(Pos2::ZERO, points));
        raw.max_texture_side = Some(graphics.max_texture_side());
        raw.focused = is_focused;
        raw.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(size.scale_factor as f32);
        let output = egui.run_ui(raw, |ui| screen.show(ui));
        graphics.update(output.shapes, output.textures_delta, output.pixels_per_point);

        let listener = if egui.text_edit_focused() {
            if screen.is_search_at_rest() { Listener::Search } else { Listener::Field }
        } else if screen.has_popup() {
            Listener::Popup
        } else if is_focused && egui.memory(|memory| memory.focused().is_some()) {
            Listener::Control
        } else {
            Listener::Nothing
        };
        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                input.copy(text);
            }
        }
        let icon = output.platform_output.cursor_icon;
        if std::mem::replace(cursor, icon) != icon {
            _ = self.window.set_mouse_cursor(input::cursor(icon));
        }
        drop(borrowed);

        self.editor.shared.host_keys().listener = listener;
        let was_typing = self.listener.replace(listener).is_text();
        if listener.is_text() && !was_typing {
            self.claim_focus();
        } else if is_claimed && !has_focus {
            // Even with nothing listening, the keys for undo must come here.
            _ = self.window.focus();
        }
        let Some(viewport) = output.viewport_output.get(&ViewportId::ROOT) else { return };
        self.next_frame.set(now + viewport.repaint_delay.min(LONGEST_WAIT));
        for command in &viewport.commands {
            if let ViewportCommand::InnerSize(size) = command {
                self.resize(LogicalSize::new(size.x, size.y));
            }
        }
    }

    fn resize(&self, size: LogicalSize<f32>) {
        if IS_X11 && self.outbox.has_host() {
            self.outbox.send(Call::Size(size));
        } else {
            self.resize_unasked(size);
        }
    }

    fn resize_unasked(&self, size: LogicalSize<f32>) {
        if let Err(error) = self.window.resize(self.editor.baseview_size(size)) {
            nice_error!("The editor could not be resized: {error}");
        }
    }

    /// A window that goes out of sight gets no release of a button that is down.
    fn let_go(&self) {
        if let Ok(mut state) = self.state.try_borrow_mut() {
            state.input.release_buttons();
            state.screen.let_go();
        }
    }

    /// Ends a drag or an on-screen note whose button will report no release.
    fn release_stuck_buttons(&self) {
        if let Ok(mut state) = self.state.try_borrow_mut()
            && state.input.release_stuck_buttons(self.system.may_get_release())
        {
            self.next_frame.set(Instant::now());
        }
    }

    fn on_key(&self, event: &KeyboardEvent) -> EventStatus {
        self.take_host_keys();
        // The key before this one may have opened or closed a field.
        if self.state.try_borrow().is_ok_and(|state| !state.input.raw.events.is_empty()) {
            self.lay_out();
        }
        let is_used = self.system.offer_key(event, |event| {
            let state = self.state.try_borrow_mut();
            state.is_ok_and(|mut state| state.input.key(event, self.listener.get()))
        });
        if is_used { EventStatus::Captured } else { EventStatus::Ignored }
    }
}

impl WindowHandler for Handler {
    fn on_timer(&self, _: &TimerHandle) {
        self.refit();
        if IS_X11 && let Some(size) = self.outbox.take_ignored_size() {
            self.system.resize_parent(size.to_physical(self.window.scale_factor()));
            self.resize_unasked(size);
        }
        self.size_keeper.poll();
        self.release_stuck_buttons();
        if !self.is_due() {
            return;
        }
        if !self.is_visible() {
            self.let_go();
            return self.next_frame.set(Instant::now() + LONGEST_WAIT);
        }
        self.lay_out();
        if self.is_damaged.get() || self.state.try_borrow().is_ok_and(|s| s.graphics.is_stale) {
            self.window.request_redraw();
        }
    }

    fn draw(&self) -> Result<(), HandlerError> {
        if !self.is_visible() {
            return Ok(());
        }
        // On X11 this can be called at every refresh, and real damage is reported.
        let is_damaged = self.is_damaged.take() || !IS_X11;
        if is_damaged {
            self.lay_out();
        }
        if let Ok(State { graphics, egui, .. }) = self.state.try_borrow_mut().as_deref_mut()
            && (is_damaged || graphics.is_stale)
            && let Err(error) = graphics.paint(egui, self.window.size().physical.into())
        {
            nice_error!("The editor could not be painted: {error}");
        }
        if !self.has_painted.replace(true) && IS_X11 && is_in_ardour() {
            self.outbox.send(Call::LowerMinimum);
        }
        // On macOS the timer stops while the host runs a modal loop, but an ordered frame comes.
        let now = Instant::now();
        if cfg!(target_os = "macos") && now >= self.ordered_until.get() {
            let wait = self.next_frame.get().saturating_duration_since(now).max(TICK);
            self.ordered_until.set(now + wait);
            self.window.request_redraw_after(wait);
        }
        Ok(())
    }

    fn poll(&self) {
        if self.editor.shared.is_closing.load(Relaxed) {
            self.let_go();
            self.window.request_close();
        }
    }

    fn damage(&self, _: DamageArea) {
        self.is_damaged.set(true);
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.follow_scale(size.scale_factor);
        if let Some(chosen) = self.scaling.chosen_size(size.physical) {
            let points = self.editor.remember(chosen);
            self.size_keeper.note_resize(points);
        }
        self.is_damaged.set(true);
        self.next_frame.set(Instant::now());
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        let status = match event {
            Event::Keyboard(event) => self.on_key(&event),
            Event::Mouse(event) => {
                if let MouseEvent::ButtonPressed { modifiers, .. } = event {
                    if let Some(position) = self.system.unreported_pointer() {
                        self.on_event(Event::Mouse(MouseEvent::CursorMoved {
                            position,
                            modifiers,
                        }));
                    }
                    self.claim_focus();
                }
                let scale = self.scaling.scale() as f32;
                let state = self.state.try_borrow_mut();
                state.map_or(EventStatus::Ignored, |mut state| state.input.mouse(event, scale))
            }
            _ => EventStatus::Ignored,
        };
        self.next_frame.set(Instant::now());
        status
    }
}

fn is_in_ardour() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().unwrap_or_default().to_string_lossy().starts_with("ardour")
}

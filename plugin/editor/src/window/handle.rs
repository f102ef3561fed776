//! What a host may do with an open window.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use baseview::Error;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{Editor, EditorHandle, Modifiers, ParentWindowHandle, VirtualKeyCode};

use super::resizer::Resizer;
use super::{IS_X11, Window};

const LONGEST_CLOSE: Duration = Duration::from_secs(5);

pub struct Handle(pub(super) Window);

impl Handle {
    fn ask_for_frame(&self) {
        self.0.shared.has_changed.store(true, Relaxed);
    }
}

/// The part that stays on the host's main thread. Dropping it closes the window.
pub struct Opened {
    /// Empty while a CLAP on Windows waits for its parent.
    pub(super) window: OnceCell<baseview::Window>,
    pub(super) resizer: Rc<Resizer>,
    pub(super) editor: Window,
}

impl Opened {
    /// Does nothing before there is a window.
    fn tell(
        &self,
        order: impl FnOnce(&baseview::Window) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.window.get().map_or(Ok(()), order)
    }
}

impl Drop for Opened {
    /// baseview alone seldom waits for its X11 thread, whose tidying up then races the host's.
    fn drop(&mut self) {
        self.editor.shared.is_closing.store(true, Relaxed);
        if IS_X11 && let Some(window) = self.window.get() {
            _ = window.request_poll();
            let start = Instant::now();
            while window.is_open() && start.elapsed() < LONGEST_CLOSE {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        self.resizer.outbox.deliver(drop);
        self.editor.save_open_size();
        *self.editor.shared.open_size() = None;
    }
}

impl EditorHandle for Handle {
    type Window = Opened;
    type Error = Error;

    fn run_until_closed(mut opened: Opened) -> Result<(), Error> {
        opened.window.take().map_or(Ok(()), baseview::Window::run_until_closed)
    }

    fn set_parent(&self, parent: ParentWindowHandle, opened: &Opened) -> Result<(), Error> {
        match opened.window.get() {
            Some(window) => window.set_parent(&parent),
            None => self.0.open(opened, Some(parent)),
        }
    }

    fn show(&self, opened: &Opened) -> Result<(), Error> {
        self.0.shared.is_hidden.store(false, Relaxed);
        opened.tell(baseview::Window::show)
    }

    fn hide(&self, opened: &Opened) -> Result<(), Error> {
        self.0.shared.is_hidden.store(true, Relaxed);
        opened.tell(baseview::Window::hide)
    }

    fn set_size(&self, mut size: NativeSize<u32>, opened: &Opened) -> Result<(), Error> {
        // Elsewhere baseview applies the limits.
        if cfg!(windows) {
            size = self.adjust_size(size, opened).unwrap_or(size);
        }
        if opened.window.get().is_none() {
            self.0.remember(size.to_logical(self.0.scale_factor()).cast());
        }
        opened.tell(|window| window.resize(baseview::dpi::NativeSize::new(size.width, size.height)))
    }

    fn host_main_thread_callback(&self, opened: &Opened) {
        if let Some(window) = opened.window.get() {
            window.host_main_thread_callback();
            opened.resizer.serve(window);
        }
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Opened) -> Option<NativeSize<u32>> {
        Some(self.0.resize_hint().adjust_size(size, self.0.size(), self.0.scale_factor()))
    }

    fn set_fallback_scale_factor(&self, scale: f64, opened: &Opened) -> Result<(), Error> {
        self.0.shared.host_scale.store(scale as f32, Relaxed);
        if opened.window.get().is_none() {
            self.0.shared.scale_factor.store(0.0, Relaxed);
        }
        // On Windows an open window follows its own DPI.
        if cfg!(windows) {
            return Ok(());
        }
        opened.tell(|window| window.suggest_fallback_scale_factor(scale))
    }

    /// Off macOS the window gets its keys first, and must not get them twice. A release is always
    /// the host's too, as in `Input::key`.
    fn on_virtual_key_from_host(
        &self,
        key: VirtualKeyCode,
        is_down: bool,
        held: Modifiers,
    ) -> bool {
        if !cfg!(target_os = "macos") || !is_down {
            return false;
        }
        let is_kept = self.0.shared.host_keys().offer(key, held);
        if is_kept {
            self.ask_for_frame();
        }
        is_kept
    }

    fn state_changed(&self) {
        self.0.save_open_size();
        self.ask_for_frame();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.ask_for_frame();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {
        self.ask_for_frame();
    }
}

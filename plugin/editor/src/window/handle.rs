//! What a host may do with an open window.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use baseview::Error;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{Editor, EditorHandle, ParentWindowHandle};

use super::resizer::Resizer;
use super::{IS_X11, Shared, Window};

const LONGEST_CLOSE: Duration = Duration::from_secs(5);

pub struct Handle(pub(super) Window);

/// The part that stays on the host's main thread. Dropping it closes the window.
pub struct Opened {
    /// Shared only so that the standalone programs can take it out.
    pub(super) window: Rc<baseview::Window>,
    pub(super) resizer: Rc<Resizer>,
    pub(super) shared: Arc<Shared>,
}

impl Drop for Opened {
    /// baseview alone seldom waits for its X11 thread, whose tidying up then races the host's.
    fn drop(&mut self) {
        if IS_X11 && Rc::strong_count(&self.window) == 1 {
            self.shared.is_closing.store(true, Relaxed);
            _ = self.window.request_poll();
            let start = Instant::now();
            while self.window.is_open() && start.elapsed() < LONGEST_CLOSE {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }
}

impl EditorHandle for Handle {
    type Window = Opened;
    type Error = Error;

    fn run_until_closed(opened: Opened) -> Result<(), Error> {
        let window = opened.window.clone();
        drop(opened);
        Rc::into_inner(window).map_or(Ok(()), baseview::Window::run_until_closed)
    }

    fn set_parent(&self, parent: ParentWindowHandle, opened: &Opened) -> Result<(), Error> {
        opened.window.set_parent(&parent)
    }

    fn show(&self, opened: &Opened) -> Result<(), Error> {
        self.0.shared.is_hidden.store(false, Relaxed);
        opened.window.show()
    }

    fn hide(&self, opened: &Opened) -> Result<(), Error> {
        self.0.shared.is_hidden.store(true, Relaxed);
        opened.window.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, opened: &Opened) -> Result<(), Error> {
        opened.window.resize(baseview::dpi::NativeSize::new(size.width, size.height))
    }

    fn host_main_thread_callback(&self, opened: &Opened) {
        opened.window.host_main_thread_callback();
        opened.resizer.serve(&opened.window);
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Opened) -> Option<NativeSize<u32>> {
        Some(self.0.resize_hint().adjust_size(size, self.0.size(), self.0.scale_factor()))
    }

    fn set_fallback_scale_factor(&self, scale: f64, opened: &Opened) -> Result<(), Error> {
        self.0.shared.host_scale.store(scale as f32, Relaxed);
        opened.window.suggest_fallback_scale_factor(scale)
    }

    fn state_changed(&self) {
        self.0.shared.has_changed.store(true, Relaxed);
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.state_changed();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {
        self.state_changed();
    }
}

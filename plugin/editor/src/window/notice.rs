//! The window when there is no OpenGL. It says so in the system's own lettering.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use baseview::{Event, EventStatus, HandlerError, WindowContext, WindowHandler, WindowSize};

use super::Shared;
use super::system::System;

pub struct Notice {
    system: Option<System>,
    lines: [String; 3],
    shared: Arc<Shared>,
    window: WindowContext,
}

impl Notice {
    pub fn new(window: WindowContext, shared: Arc<Shared>, cause: &str) -> Self {
        let lines = [
            "The editor needs OpenGL 2.1 or later, and could not start it.".to_owned(),
            "The sound still works. Use the host's own controls, or install a graphics driver."
                .to_owned(),
            cause.to_owned(),
        ];
        Self { system: System::new(&window, Default::default()).ok(), lines, shared, window }
    }
}

impl WindowHandler for Notice {
    fn draw(&self) -> Result<(), HandlerError> {
        if let Some(system) = &self.system {
            system.write(&self.lines);
        }
        Ok(())
    }

    fn poll(&self) {
        if self.shared.is_closing.load(Relaxed) {
            self.window.request_close();
        }
    }

    fn resized(&self, _: WindowSize) -> Result<(), HandlerError> {
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        if let (Some(system), Event::Keyboard(event)) = (&self.system, &event) {
            system.offer_key(event, |_| false);
        }
        EventStatus::Ignored
    }
}

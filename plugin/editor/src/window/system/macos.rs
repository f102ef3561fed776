//! AppKit itself passes on an ignored key, and does not draw a view that cannot be seen.
#![expect(unsafe_code, reason = "AppKit is called with the view's pointer")]

use std::cell::Cell;
use std::ptr::{NonNull, null_mut};
use std::rc::Rc;

use baseview::dpi::{LogicalPosition, PhysicalPosition, PhysicalSize};
use baseview::{HandlerError, WindowContext};
use block2::RcBlock;
use egui::{Key, Modifiers, Vec2, vec2};
use keyboard_types::KeyboardEvent;
use objc2::MainThreadMarker;
use objc2::rc::{Retained, Weak};
use objc2::runtime::{AnyObject, NSObjectProtocol};
use objc2_app_kit::{NSEvent, NSEventMask, NSEventModifierFlags, NSScreen, NSView};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use crate::window::keys::Listener;

pub struct System {
    view: Weak<NSView>,
    /// Takes the editor's shortcuts before the host's menu can.
    monitor: Option<Retained<AnyObject>>,
}

impl System {
    pub fn new(window: &WindowContext, listener: Rc<Cell<Listener>>) -> Result<Self, HandlerError> {
        let Ok(RawWindowHandle::AppKit(handle)) =
            window.window_handle().map(|handle| handle.as_raw())
        else {
            return Err(std::io::Error::other("the window has no handle").into());
        };
        // SAFETY: The handle is a live view's.
        let view = Weak::new(unsafe { handle.ns_view.cast::<NSView>().as_ref() });
        let watched = view.clone();
        let filter = RcBlock::new(move |pointer: NonNull<NSEvent>| {
            // SAFETY: AppKit gives a live event.
            let event = unsafe { pointer.as_ref() };
            match watched.load().filter(|view| is_shortcut(view, event, listener.get())) {
                Some(view) => {
                    view.keyDown(event);
                    null_mut()
                }
                None => pointer.as_ptr(),
            }
        });
        // SAFETY: The filter returns the event that it was given, or null.
        let monitor = unsafe {
            NSEvent::addLocalMonitorForEventsMatchingMask_handler(NSEventMask::KeyDown, &filter)
        };
        Ok(Self { view, monitor })
    }

    /// baseview draws from a display link that older systems lack, even for a notice.
    pub fn obstacle() -> Option<&'static str> {
        (!objc2::available!(macos = 14.0)).then_some("the editor needs macOS 14 or later")
    }

    /// Hosts count in points here.
    pub fn scale_factor(_host_scale: Option<f64>) -> f64 {
        1.0
    }

    pub fn screen_size(_scale: f64) -> Option<Vec2> {
        let size = NSScreen::mainScreen(MainThreadMarker::new()?)?.frame().size;
        Some(vec2(size.width as f32, size.height as f32))
    }

    pub fn is_visible(&self) -> bool {
        true
    }

    pub fn has_focus(&self, window: &WindowContext) -> bool {
        window.has_focus()
    }

    /// A window that is not in front hears of no movement.
    pub fn unreported_pointer(&self) -> Option<PhysicalPosition<f64>> {
        let view = self.view.load()?;
        let window = view.window()?;
        let point = view.convertPoint_fromView(window.mouseLocationOutsideOfEventStream(), None);
        Some(LogicalPosition::new(point.x, point.y).to_physical(window.backingScaleFactor()))
    }

    pub fn offer_key(
        &self,
        event: &KeyboardEvent,
        uses: impl FnOnce(&KeyboardEvent) -> bool,
    ) -> bool {
        uses(event)
    }

    pub fn unreported_scale(&self) -> Option<f64> {
        None
    }

    pub fn may_get_release(&self) -> bool {
        true
    }

    pub fn resize_parent(&self, _: PhysicalSize<u32>) {}

    pub fn write(&self, _: &[String]) {}
}

impl Drop for System {
    fn drop(&mut self) {
        if let Some(monitor) = &self.monitor {
            // SAFETY: AppKit made this monitor, and it is removed once.
            unsafe { NSEvent::removeMonitor(monitor) };
        }
    }
}

/// Whether the view has the focus, and would use this key of the Edit menu.
fn is_shortcut(view: &NSView, event: &NSEvent, listener: Listener) -> bool {
    let window = view.window().filter(|window| window.isKeyWindow());
    let responder = window.and_then(|window| window.firstResponder());
    let key = event.characters().and_then(|name| Key::from_name(&name.to_string()));
    let held = event.modifierFlags();
    let modifiers =
        Modifiers { alt: held.contains(NSEventModifierFlags::Option), ..Modifiers::COMMAND };
    responder.is_some_and(|responder| view.isEqual(Some(&responder)))
        && held.contains(NSEventModifierFlags::Command)
        && matches!(key, Some(Key::Z | Key::Y | Key::X | Key::C | Key::V | Key::A))
        && listener.uses(key, "", modifiers)
}

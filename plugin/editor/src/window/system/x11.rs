//! A second connection to the X server, which watches the window that baseview has made.

use std::cell::Cell;
use std::rc::Rc;

use baseview::dpi::{PhysicalPosition, PhysicalSize};
use baseview::{HandlerError, WindowContext};
use egui::{Vec2, vec2};
use keyboard_types::{Key, KeyState, KeyboardEvent, Location};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::errors::{ReplyError, ReplyOrIdError};
use x11rb::protocol::Event;
use x11rb::protocol::randr::{self, MonitorInfo};
use x11rb::protocol::xkb;
use x11rb::protocol::xproto::{
    ChangeGCAux, ChangeWindowAttributesAux, ConfigureWindowAux, ConnectionExt, CreateGCAux,
    EventMask, GcontextWrapper, KeyPressEvent, MapState, Rectangle, Window,
};
use x11rb::rust_connection::RustConnection;

use super::x11_keymap::KeyMap;
use crate::window::keys::Listener;

pub struct System {
    connection: RustConnection,
    window: Window,
}

impl System {
    pub fn new(window: &WindowContext, _: Rc<Cell<Listener>>) -> Result<Self, HandlerError> {
        let Ok(RawWindowHandle::Xlib(handle)) =
            window.window_handle().map(|handle| handle.as_raw())
        else {
            return Err(std::io::Error::other("the window has no handle").into());
        };
        let (window, (connection, _)) = (handle.window as Window, RustConnection::connect(None)?);
        // baseview does not give a key's number, so this connection gets its own copy of each.
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        connection
            .change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(keys))?
            .check()?;
        // With this, a key also says which layout is in use.
        _ = xkb::use_extension(&connection, 1, 0).map(|cookie| cookie.reply());
        Ok(Self { connection, window })
    }

    pub fn obstacle() -> Option<&'static str> {
        None
    }

    pub fn unreported_pointer(&self) -> Option<PhysicalPosition<f64>> {
        None
    }

    /// As in baseview, the desktop's setting comes before the host's.
    pub fn scale_factor(host_scale: Option<f64>) -> f64 {
        let desktop = || {
            let (connection, _) = RustConnection::connect(None).ok()?;
            let settings = x11rb::resource_manager::new_from_default(&connection).ok()?;
            Some(f64::from(settings.get_value::<u32>("Xft.dpi", "").ok()??) / 96.0)
        };
        desktop().or(host_scale).unwrap_or(1.0)
    }

    /// Of the monitor that has the pointer.
    pub fn screen_size(scale: f64) -> Option<Vec2> {
        let (connection, number) = RustConnection::connect(None).ok()?;
        let screen = connection.setup().roots.get(number)?;
        let monitor = || {
            let pointer = connection.query_pointer(screen.root).ok()?.reply().ok()?;
            let spans =
                |start: i16, length: u16, at: i16| at >= start && at.abs_diff(start) < length;
            let has_pointer = |it: &MonitorInfo| {
                spans(it.x, it.width, pointer.root_x) && spans(it.y, it.height, pointer.root_y)
            };
            let all = randr::get_monitors(&connection, screen.root, true).ok()?.reply().ok()?;
            all.monitors.into_iter().find(has_pointer).map(|it| [it.width, it.height])
        };
        let [width, height] =
            monitor().unwrap_or([screen.width_in_pixels, screen.height_in_pixels]);
        Some(vec2(width.into(), height.into()) / scale as f32)
    }

    pub fn unreported_scale(&self) -> Option<f64> {
        None
    }

    pub fn may_get_release(&self) -> bool {
        true
    }

    pub fn resize_parent(&self, size: PhysicalSize<u32>) {
        let size = ConfigureWindowAux::new().width(size.width).height(size.height);
        let tree = self.connection.query_tree(self.window).ok().and_then(|tree| tree.reply().ok());
        if let Some(tree) = tree.filter(|tree| tree.parent != tree.root) {
            _ = self.connection.configure_window(tree.parent, &size).map(|sent| sent.check());
        }
    }

    /// False if the window or any that holds it is unmapped, or if it has been destroyed.
    pub fn is_visible(&self) -> bool {
        let attributes = self.connection.get_window_attributes(self.window);
        attributes
            .is_ok_and(|cookie| cookie.reply().is_ok_and(|a| a.map_state == MapState::VIEWABLE))
    }

    /// The server is asked, because baseview takes the pointer's passing for a change of focus.
    pub fn has_focus(&self, _: &WindowContext) -> bool {
        let focus = self.connection.get_input_focus();
        focus.is_ok_and(|cookie| cookie.reply().is_ok_and(|reply| reply.focus == self.window))
    }

    /// Call for every key event, in order.
    pub fn offer_key(
        &self,
        event: &KeyboardEvent,
        uses: impl FnOnce(&KeyboardEvent) -> bool,
    ) -> bool {
        let native = self.next_key(event.state).ok().flatten();
        let key = native.and_then(|native| self.corrected_key(event, native));
        let key = key.unwrap_or_else(|| event.key.clone());
        let is_used = uses(&KeyboardEvent { key, ..event.clone() });
        // A key that the host has sent is not sent back.
        if let Some(key) = native.filter(|key| !is_used && key.response_type & 0x80 == 0) {
            _ = self.send_to_host(key);
        }
        is_used
    }

    /// What a character key really types, or `None` to go by baseview's name for it.
    fn corrected_key(&self, event: &KeyboardEvent, native: KeyPressEvent) -> Option<Key> {
        // baseview names the number pad's keys from the event's own modifiers.
        if !matches!(event.key, Key::Character(_)) || event.location == Location::Numpad {
            return None;
        }
        let map = KeyMap::fetch(&self.connection, native.detail)?;
        let text = if event.modifiers.ctrl() {
            // baseview names a shortcut as on a US keyboard, which suits only other scripts.
            map.unmodified_character(native.state).filter(char::is_ascii_graphic)?.to_string()
        } else {
            map.character(native.state).map(String::from).unwrap_or_default()
        };
        Some(Key::Character(text))
    }

    fn next_key(&self, state: KeyState) -> Result<Option<KeyPressEvent>, ReplyError> {
        // After a round trip, this connection's copy has arrived.
        self.connection.get_input_focus()?.reply()?;
        while let Some(event) = self.connection.poll_for_event()? {
            // The X.Org server gives a second listener a false release before each press.
            if let (Event::KeyPress(key), KeyState::Down) | (Event::KeyRelease(key), KeyState::Up) =
                (event, state)
            {
                return Ok(Some(key));
            }
        }
        Ok(None)
    }

    /// The key goes to the nearest window above that takes keys, as it would without the editor.
    fn send_to_host(&self, key: KeyPressEvent) -> Result<(), ReplyError> {
        let mut window = self.window;
        loop {
            let tree = self.connection.query_tree(window)?.reply()?;
            if tree.parent == tree.root {
                return Ok(());
            }
            window = tree.parent;
            let masks = self.connection.get_window_attributes(window)?.reply()?.all_event_masks;
            if masks.contains(EventMask::KEY_PRESS) {
                let key = KeyPressEvent { event: window, child: x11rb::NONE, ..key };
                return self
                    .connection
                    .send_event(false, window, EventMask::KEY_PRESS, key)?
                    .check();
            }
        }
    }

    pub fn write(&self, lines: &[String]) {
        _ = self.try_to_write(lines);
    }

    fn try_to_write(&self, lines: &[String]) -> Result<(), ReplyOrIdError> {
        const PAPER: u32 = 0xFF14_161A;
        const INK: u32 = 0xFFE8_E8E8;
        let (connection, window) = (&self.connection, self.window);
        let colors = CreateGCAux::new().foreground(PAPER).background(PAPER);
        let pen = GcontextWrapper::create_gc(connection, window, &colors)?;
        let all = Rectangle { x: 0, y: 0, width: 0x7FFF, height: 0x7FFF };
        connection.poly_fill_rectangle(window, pen.gcontext(), &[all])?;
        connection.change_gc(pen.gcontext(), &ChangeGCAux::new().foreground(INK))?;
        for (line, y) in lines.iter().zip((48..).step_by(24)) {
            let bytes = &line.as_bytes()[..line.len().min(255)];
            connection.image_text8(window, pen.gcontext(), 32, y, bytes)?.check()?;
        }
        Ok(())
    }
}

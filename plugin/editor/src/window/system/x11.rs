//! A second connection to the X server, which watches the window that baseview has made.

use baseview::{HandlerError, WindowContext};
use keyboard_types::{KeyState, KeyboardEvent};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::errors::{ReplyError, ReplyOrIdError};
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeGCAux, ChangeWindowAttributesAux, ConnectionExt, CreateGCAux, EventMask, GcontextWrapper,
    KeyPressEvent, MapState, Rectangle, Window,
};
use x11rb::rust_connection::RustConnection;

pub struct System {
    connection: RustConnection,
    window: Window,
}

impl System {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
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
        Ok(Self { connection, window })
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

    /// Call for every key event, in order. One that is not used goes to the host.
    pub fn finish_key(&self, event: &KeyboardEvent, is_used: bool) {
        // A key that the host has sent is not sent back.
        if let Ok(Some(key)) = self.next_key(event.state)
            && !is_used
            && key.response_type & 0x80 == 0
        {
            _ = self.send_to_host(key);
        }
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

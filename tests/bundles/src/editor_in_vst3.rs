//! Both editors in a VST3 host, on a virtual display.

use anyhow::Result;

use crate::support::KINDS;
use crate::support::display::{on_a_display, one_gesture};
use crate::support::vst3_host::Vst3;

#[test]
fn a_drag_reaches_the_host_in_order_on_its_own_thread() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            let plugin = Vst3::load(kind)?;
            plugin.attach(frame)?;
            frame.turn_up(kind, || plugin.serve().map(drop))?;
            frame.release()?;
            let (id, values) = one_gesture(|| plugin.serve())?;
            assert!((plugin.value(id) - values[values.len() - 1]).abs() < 1e-6);
            plugin.remove()?;
            one_gesture(|| plugin.serve())?;
        }
        Ok(())
    })
}

#[test]
fn removing_the_view_in_the_middle_of_a_drag_ends_the_gesture() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            // A busy host has not run its loop since before the drag.
            for is_busy in [false, true] {
                let plugin = Vst3::load(kind)?;
                plugin.attach(frame)?;
                frame.turn_up(kind, || if is_busy { Ok(()) } else { plugin.serve().map(drop) })?;
                plugin.remove()?;
                one_gesture(|| plugin.serve())?;
            }
        }
        Ok(())
    })
}

#[test]
fn the_size_is_right_before_the_first_opening_at_144_dpi() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            frame.set_dpi(96)?;
            let large = kind.instantiate()?.editor_size()?.map(|side| side * 3 / 2);
            frame.set_dpi(144)?;
            let plugin = Vst3::load(kind)?;
            let promised = plugin.size()?;
            plugin.attach(frame)?;
            assert_eq!([promised, frame.size()?, plugin.size()?], [large; 3]);
            plugin.remove()?;
        }
        Ok(())
    })
}

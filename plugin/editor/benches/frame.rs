//! The time to build and tessellate one frame, with a chord playing: `cargo bench -p westfold-editor`.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use westfold_common::feed::{self, Status};
use westfold_common::preset::Library;
use westfold_common::{Product, Session};
use westfold_dsp::{Event, Instrument, Note, Settings};
use westfold_editor::{Host, Screen, design_size, install_theme, mesh_batches};

struct Defaults(Product);

impl Host for Defaults {
    fn position(&self, index: usize) -> f32 {
        self.0.parameters()[index].position(&self.0.defaults()) as f32
    }

    fn begin(&self, _: usize) {}
    fn set(&self, _: usize, _: f32) {}
    fn end(&self, _: usize) {}
}

fn main() {
    for product in Product::ALL {
        let ((mut sender, receiver), context) = (feed::channel(), egui::Context::default());
        let (feed, library) = (Arc::new(Mutex::new(receiver)), Library::new(product, None));
        let mut screen =
            Screen::new(Session::new(product), Box::new(Defaults(product)), feed, library);
        install_theme(&context);
        let mut instrument = Instrument::new(48_000.0, &Settings::INSTRUMENT);
        for key in [36, 48, 55] {
            instrument.handle(Event::NoteOn { note: Note::key(key), velocity: 1.0 });
        }

        let mut frame = |_| {
            let mut sound = [0.0; 800];
            instrument.process(&mut [&mut sound], 0..800);
            let input = if product == Product::Effect { sound.to_vec() } else { Vec::new() };
            sender.send(
                &input,
                &[&mut sound],
                Status { rate: 48_000.0, monitor: instrument.monitor() },
            );
            let screen_rect =
                Some(egui::Rect::from_min_size(egui::Pos2::ZERO, design_size(product)));

            let start = Instant::now();
            let output = context
                .run_ui(egui::RawInput { screen_rect, ..Default::default() }, |ui| screen.show(ui));
            for meshes in mesh_batches(&context, &output.shapes, 1.0) {
                std::hint::black_box(meshes);
            }
            let time = start.elapsed();
            output.drop_without_applying_deltas();
            time
        };
        let mut times: Vec<_> = (0..500).map(&mut frame).collect();
        times.sort();
        println!(
            "{}: median {:.2?}, 95th percentile {:.2?} (budget 2 ms)",
            product.name(),
            times[250],
            times[475]
        );
    }
}

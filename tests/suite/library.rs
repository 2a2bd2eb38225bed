//! The public interface. A change that breaks this file breaks users' programs.

use crate::support::Folder;
use roundel::{ErrorKind, Input, Map, Renderer, Settings, wgpu};

fn map() -> Map {
    let input = Input::points(&[1.0, 1.0, 5.0], &[1.0, 1.0, 4.0])
        .with_numbers("v", &[1.0, 2.0, 1.0])
        .with_texts("name", &["a", "b", "c"]);
    let mut settings = Settings::default();
    (settings.value, settings.label, settings.size) = (Some("v".into()), Some("name".into()), Some([320, 200]));
    Map::new(&input, &settings).unwrap()
}

#[test]
fn points_from_slices_give_symbols() {
    let symbols: Vec<_> =
        map().symbols().into_iter().map(|symbol| (symbol.value, symbol.count, symbol.label.unwrap())).collect();
    assert_eq!(symbols, [(3.0, 2, "b".into()), (1.0, 1, "c".into())]);
    assert_eq!(Map::new(&Input::points(&[1.0], &[]), &Settings::default()).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_callers_own_texture_gets_the_same_picture() {
    let (map, instance) = (map(), wgpu::Instance::default());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let (mut renderer, image) = (Renderer::new(&device, &queue), map.image().unwrap());
    for format in [wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Rgba8UnormSrgb] {
        let size = wgpu::Extent3d { width: 320, height: 200, depth_or_array_layers: 1 };
        let (usage, dimension) =
            (wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC, wgpu::TextureDimension::D2);
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension,
            format,
            usage,
            view_formats: &[],
        });
        renderer.draw(&map, &texture).unwrap();
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 1280 * 200,
            usage,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(1280), rows_per_image: None };
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            size,
        );
        queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., |_| {});
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        assert!(
            buffer.get_mapped_range(..).unwrap().iter().zip(&image.rgba).all(|(a, b)| a.abs_diff(*b) <= 2),
            "{format:?}"
        );
    }
}

#[test]
fn a_view_that_was_prepared_on_another_thread_is_drawn_by_its_own_renderer_only() {
    let (device, queue) = wgpu::Device::noop(&Default::default());
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 500, height: 100, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Bgra8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    });
    let mut renderer = Renderer::new(&device, &queue);
    let uploader = renderer.uploader();
    let view = std::thread::spawn(move || uploader.prepare(map())).join().unwrap();
    let (own, panned) = (view.map().camera(), view.map().camera().panned([5.0, 0.0]));
    assert!(view.serves(own) && !view.serves(panned));
    renderer.draw_at(&view, panned, &texture).unwrap();
    assert_eq!(Renderer::new(&device, &queue).draw_at(&view, own, &texture).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn an_error_keeps_what_caused_it() {
    use std::error::Error;
    use std::io::ErrorKind::NotFound;

    let folder = Folder::new();
    let io_kind = |error: roundel::Error| error.source()?.downcast_ref::<std::io::Error>().map(std::io::Error::kind);
    let map_of = |name: &str| Map::new(&Input::files([folder.path(name)]), &Settings::default());
    assert_eq!(io_kind(map_of("missing.csv").unwrap_err()), Some(NotFound));
    let map = Map::new(&Input::points(&[1.0], &[2.0]), &Settings::default()).unwrap();
    assert_eq!(io_kind(map.save(folder.path("missing/map.svg")).unwrap_err()), Some(NotFound));
    folder.write("cut.parquet", "PAR1 and then nothing of use");
    assert!(map_of("cut.parquet").unwrap_err().source().unwrap().to_string().contains("Parquet"));
    assert!(map.save("map.doc").unwrap_err().source().is_none());
}

//! Images whose headers claim more than their files hold.

use std::fs::{self, File};

use farfield_bake::image_size;
use image::GrayImage;

use super::assert_refused_early;
use crate::TestFolder;

#[test]
fn a_header_that_claims_more_pixels_than_the_file_can_hold_is_refused() {
    let dir = TestFolder::new();
    for name in ["a.png", "a.jpg", "a.tga", "a.bmp"] {
        let mut bytes = fs::read(dir.paint(name, [8, 8], [9; 3])).unwrap();
        match name {
            "a.png" => {
                bytes[16..24].copy_from_slice([16_384_u32.to_be_bytes(); 2].as_flattened());
                let mut sum = flate2::Crc::new();
                sum.update(&bytes[12..29]);
                bytes[29..33].copy_from_slice(&sum.sum().to_be_bytes());
            }
            "a.jpg" => {
                let frame = bytes.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
                bytes[frame + 5..][..4]
                    .copy_from_slice([16_384_u16.to_be_bytes(); 2].as_flattened());
            }
            "a.tga" => bytes[12..16].copy_from_slice([16_384_u16.to_le_bytes(); 2].as_flattened()),
            _ => bytes[18..26].copy_from_slice([16_384_u32.to_le_bytes(); 2].as_flattened()),
        }
        let file = dir.write(name, bytes);
        let words = format!("{name}: it is cut short: its header says 16384 x 16384");
        assert_refused_early(&words, || image_size(&file));
    }
}

#[test]
fn a_blank_image_is_read_however_well_it_compresses() {
    let (dir, blank) = (TestFolder::new(), GrayImage::new(2100, 2100));
    for name in ["a.png", "a.jpg", "a.tga", "a.bmp", "a.webp"] {
        blank.save(dir.path(name)).unwrap();
        assert_eq!(image_size(&dir.path(name)), Ok([2100; 2]));
    }
}

#[test]
fn a_large_file_past_a_limit_is_refused_without_being_read() {
    let dir = TestFolder::new();
    let file = dir.paint("wide.png", [16_385, 1], [0; 3]);
    for (bytes, words) in [(1 << 29, "it is 16385 x 1"), (3 << 30, "it is larger than the limit")] {
        File::options().write(true).open(&file).unwrap().set_len(bytes).unwrap();
        assert_refused_early(&format!("wide.png: {words}"), || image_size(&file));
    }
}

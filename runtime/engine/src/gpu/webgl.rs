//! The calls of WebGL 1 that the engine makes, under glow's names.
//!
//! glow's own web back end parses version strings, enables every extension and keeps a table of each kind of object. That
//! would add 6 kB to every player.

use std::ptr::NonNull;

use glow::PixelUnpackData;
use wasm_bindgen::prelude::*;
use web_sys::ImageBitmap;

#[wasm_bindgen]
extern "C" {
    /// A browser's context.
    #[wasm_bindgen(typescript_type = "WebGLRenderingContext")]
    pub type WebGl;
    pub(super) type GlObject;
    pub(super) type Extension;
}

/// Declares methods of a JavaScript object, each with its name there and its name here.
macro_rules! methods {
    ($owner:ident { $($js:ident as $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)* }) => {
        #[wasm_bindgen]
        extern "C" {$(
            #[wasm_bindgen(method, js_name = $js)]
            pub(super) fn $name(this: &$owner, $($argument: $type),*) $(-> $result)?;
        )*}
    };
}

methods!(WebGl {
    activeTexture as active_texture(unit: u32);
    blendFuncSeparate as blend_func_separate(source: u32, target: u32, source_alpha: u32, target_alpha: u32);
    bufferData as buffer_data_u8_slice(target: u32, data: &[u8], usage: u32);
    checkFramebufferStatus as check_framebuffer_status(target: u32) -> u32;
    clear as clear(mask: u32);
    clearColor as clear_color(red: f32, green: f32, blue: f32, alpha: f32);
    copyTexImage2D as copy_tex_image_2d(target: u32, level: i32, format: u32, x: i32, y: i32, width: i32, height: i32, border: i32);
    cullFace as cull_face(side: u32);
    depthFunc as depth_func(function: u32);
    depthMask as depth_mask(writes: bool);
    disable as disable(capability: u32);
    disableVertexAttribArray as disable_vertex_attrib_array(location: u32);
    drawElements as draw_elements(mode: u32, count: i32, kind: u32, offset: i32);
    enable as enable(capability: u32);
    enableVertexAttribArray as enable_vertex_attrib_array(location: u32);
    generateMipmap as generate_mipmap(target: u32);
    getExtension as get_extension(name: &str) -> Option<Extension>;
    getParameter as get_parameter_i32(name: u32) -> i32;
    polygonOffset as polygon_offset(factor: f32, units: f32);
    renderbufferStorage as renderbuffer_storage(target: u32, format: u32, width: i32, height: i32);
    scissor as scissor(x: i32, y: i32, width: i32, height: i32);
    texImage2D as tex_image_2d_with_image_bitmap(target: u32, level: i32, internal: i32, format: u32, kind: u32, image: &ImageBitmap);
    texParameteri as tex_parameter_i32(target: u32, name: u32, value: i32);
    uniform1fv as uniform_1_f32_slice(at: Option<&GlObject>, values: &[f32]);
    uniform1i as uniform_1_i32(at: Option<&GlObject>, value: i32);
    uniform2fv as uniform_2_f32_slice(at: Option<&GlObject>, values: &[f32]);
    uniform3fv as uniform_3_f32_slice(at: Option<&GlObject>, values: &[f32]);
    uniform4fv as uniform_4_f32_slice(at: Option<&GlObject>, values: &[f32]);
    uniformMatrix4fv as uniform_matrix_4_f32_slice(at: Option<&GlObject>, transposes: bool, values: &[f32]);
    vertexAttribPointer as vertex_attrib_pointer_f32(location: u32, size: i32, kind: u32, normalises: bool, stride: i32, offset: i32);
    viewport as viewport(x: i32, y: i32, width: i32, height: i32);
});

// These take or give objects, so `Context` wraps them.
methods!(WebGl {
    attachShader as js_attach_shader(program: &GlObject, shader: &GlObject);
    bindAttribLocation as js_bind_attrib_location(program: &GlObject, location: u32, name: &str);
    bindBuffer as js_bind_buffer(target: u32, buffer: Option<&GlObject>);
    bindFramebuffer as js_bind_framebuffer(target: u32, framebuffer: Option<&GlObject>);
    bindRenderbuffer as js_bind_renderbuffer(target: u32, renderbuffer: Option<&GlObject>);
    bindTexture as js_bind_texture(target: u32, texture: Option<&GlObject>);
    compileShader as js_compile_shader(shader: &GlObject);
    createBuffer as js_create_buffer() -> Option<GlObject>;
    createFramebuffer as js_create_framebuffer() -> Option<GlObject>;
    createProgram as js_create_program() -> Option<GlObject>;
    createRenderbuffer as js_create_renderbuffer() -> Option<GlObject>;
    createShader as js_create_shader(kind: u32) -> Option<GlObject>;
    createTexture as js_create_texture() -> Option<GlObject>;
    deleteBuffer as js_delete_buffer(buffer: &GlObject);
    deleteFramebuffer as js_delete_framebuffer(framebuffer: &GlObject);
    deleteRenderbuffer as js_delete_renderbuffer(renderbuffer: &GlObject);
    deleteTexture as js_delete_texture(texture: &GlObject);
    framebufferRenderbuffer as js_framebuffer_renderbuffer(target: u32, attachment: u32, kind: u32, renderbuffer: Option<&GlObject>);
    framebufferTexture2D as js_framebuffer_texture_2d(target: u32, attachment: u32, kind: u32, texture: Option<&GlObject>, level: i32);
    getProgramInfoLog as js_get_program_info_log(program: &GlObject) -> Option<String>;
    getProgramParameter as js_get_program_parameter(program: &GlObject, name: u32) -> bool;
    getShaderInfoLog as js_get_shader_info_log(shader: &GlObject) -> Option<String>;
    getUniformLocation as js_get_uniform_location(program: &GlObject, name: &str) -> Option<GlObject>;
    linkProgram as js_link_program(program: &GlObject);
    shaderSource as js_shader_source(shader: &GlObject, source: &str);
    texImage2D as js_tex_image_2d(target: u32, level: i32, internal: i32, width: i32, height: i32, border: i32, format: u32, kind: u32, texels: Option<&[u8]>);
    texSubImage2D as js_tex_sub_image_2d(target: u32, level: i32, x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32, texels: Option<&[u8]>);
    useProgram as js_use_program(program: Option<&GlObject>);
});

methods!(Extension {
    bindVertexArrayOES as bind_vertex_array(array: Option<&GlObject>);
    createVertexArrayOES as create_vertex_array() -> Option<GlObject>;
    deleteVertexArrayOES as delete_vertex_array(array: &GlObject);
    drawElementsInstancedANGLE as draw_elements_instanced(mode: u32, count: i32, kind: u32, offset: i32, copies: i32);
    vertexAttribDivisorANGLE as vertex_attrib_divisor(location: u32, divisor: u32);
});

/// A GL object, which can be copied as a native one's number can. It must not be used once it has been deleted.
#[derive(Clone, Copy)]
pub(super) struct Handle(NonNull<GlObject>);

pub(super) use {
    GlObject as UniformLocation, Handle as Buffer, Handle as Framebuffer, Handle as Program,
    Handle as Renderbuffer, Handle as Shader, Handle as Texture, Handle as VertexArray,
};

impl Handle {
    fn new(created: Option<GlObject>) -> Result<Self, String> {
        Ok(Self(Box::leak(Box::new(created.ok_or("the context is lost")?)).into()))
    }

    fn get<'a>(self) -> &'a GlObject {
        // SAFETY: only the type that owns the object deletes it, when that is dropped.
        unsafe { self.0.as_ref() }
    }

    fn take(self) -> Box<GlObject> {
        // SAFETY: it came from a box, and each object is deleted once.
        unsafe { Box::from_raw(self.0.as_ptr()) }
    }
}

/// A context, with the extensions that have methods. Those are called only where [`Capabilities`](super::Capabilities)
/// says that they exist.
pub(super) struct Context {
    gl: WebGl,
    pub(super) instancing: Option<Extension>,
    pub(super) vertex_arrays: Option<Extension>,
}

impl std::ops::Deref for Context {
    type Target = WebGl;

    fn deref(&self) -> &WebGl {
        &self.gl
    }
}

#[rustfmt::skip]
#[expect(clippy::too_many_arguments, reason = "they are GL's")]
impl Context {
    pub(super) fn new(gl: WebGl) -> Self {
        let [instancing, vertex_arrays] = ["ANGLE_instanced_arrays", "OES_vertex_array_object"].map(|name| gl.get_extension(name));
        Self { gl, instancing, vertex_arrays }
    }

    pub(super) fn create_buffer(&self) -> Result<Handle, String> { Handle::new(self.js_create_buffer()) }
    pub(super) fn create_framebuffer(&self) -> Result<Handle, String> { Handle::new(self.js_create_framebuffer()) }
    pub(super) fn create_program(&self) -> Result<Handle, String> { Handle::new(self.js_create_program()) }
    pub(super) fn create_renderbuffer(&self) -> Result<Handle, String> { Handle::new(self.js_create_renderbuffer()) }
    pub(super) fn create_shader(&self, kind: u32) -> Result<Handle, String> { Handle::new(self.js_create_shader(kind)) }
    pub(super) fn create_texture(&self) -> Result<Handle, String> { Handle::new(self.js_create_texture()) }

    pub(super) fn delete_buffer(&self, buffer: Handle) { self.js_delete_buffer(&buffer.take()); }
    pub(super) fn delete_framebuffer(&self, framebuffer: Handle) { self.js_delete_framebuffer(&framebuffer.take()); }
    pub(super) fn delete_renderbuffer(&self, renderbuffer: Handle) { self.js_delete_renderbuffer(&renderbuffer.take()); }
    pub(super) fn delete_texture(&self, texture: Handle) { self.js_delete_texture(&texture.take()); }

    pub(super) fn bind_buffer(&self, target: u32, to: Option<Handle>) { self.js_bind_buffer(target, to.map(Handle::get)); }
    pub(super) fn bind_framebuffer(&self, target: u32, to: Option<Handle>) { self.js_bind_framebuffer(target, to.map(Handle::get)); }
    pub(super) fn bind_renderbuffer(&self, target: u32, to: Option<Handle>) { self.js_bind_renderbuffer(target, to.map(Handle::get)); }
    pub(super) fn bind_texture(&self, target: u32, to: Option<Handle>) { self.js_bind_texture(target, to.map(Handle::get)); }
    pub(super) fn use_program(&self, program: Option<Handle>) { self.js_use_program(program.map(Handle::get)); }

    pub(super) fn shader_source(&self, shader: Handle, source: &str) { self.js_shader_source(shader.get(), source); }
    pub(super) fn compile_shader(&self, shader: Handle) { self.js_compile_shader(shader.get()); }
    pub(super) fn attach_shader(&self, program: Handle, shader: Handle) { self.js_attach_shader(program.get(), shader.get()); }
    pub(super) fn link_program(&self, program: Handle) { self.js_link_program(program.get()); }

    pub(super) fn bind_attrib_location(&self, program: Handle, location: u32, name: &str) {
        self.js_bind_attrib_location(program.get(), location, name);
    }

    pub(super) fn get_program_completion_status(&self, program: Handle) -> bool {
        self.js_get_program_parameter(program.get(), glow::COMPLETION_STATUS)
    }

    pub(super) fn get_program_link_status(&self, program: Handle) -> bool {
        self.js_get_program_parameter(program.get(), glow::LINK_STATUS)
    }

    pub(super) fn get_program_info_log(&self, program: Handle) -> String {
        self.js_get_program_info_log(program.get()).unwrap_or_default()
    }

    pub(super) fn get_shader_info_log(&self, shader: Handle) -> String {
        self.js_get_shader_info_log(shader.get()).unwrap_or_default()
    }

    pub(super) fn get_uniform_location(&self, program: Handle, name: &str) -> Option<GlObject> {
        self.js_get_uniform_location(program.get(), name)
    }

    pub(super) fn framebuffer_renderbuffer(&self, target: u32, attachment: u32, kind: u32, buffer: Option<Handle>) {
        self.js_framebuffer_renderbuffer(target, attachment, kind, buffer.map(Handle::get));
    }

    pub(super) fn framebuffer_texture_2d(&self, target: u32, attachment: u32, kind: u32, texture: Option<Handle>, level: i32) {
        self.js_framebuffer_texture_2d(target, attachment, kind, texture.map(Handle::get), level);
    }

    pub(super) fn tex_image_2d(
        &self, target: u32, level: i32, internal: i32, width: i32, height: i32, border: i32, format: u32, kind: u32,
        data: PixelUnpackData,
    ) {
        self.js_tex_image_2d(target, level, internal, width, height, border, format, kind, texels_of(data));
    }

    pub(super) fn tex_sub_image_2d(
        &self, target: u32, level: i32, x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32,
        data: PixelUnpackData,
    ) {
        self.js_tex_sub_image_2d(target, level, x, y, width, height, format, kind, texels_of(data));
    }

    pub(super) fn create_vertex_array(&self) -> Result<Handle, String> {
        Handle::new(self.vertex_arrays.as_ref().and_then(Extension::create_vertex_array))
    }

    pub(super) fn bind_vertex_array(&self, array: Option<Handle>) {
        self.vertex_arrays.as_ref().inspect(|it| it.bind_vertex_array(array.map(Handle::get)));
    }

    pub(super) fn delete_vertex_array(&self, array: Handle) {
        self.vertex_arrays.as_ref().inspect(|it| it.delete_vertex_array(&array.take()));
    }

    pub(super) fn draw_elements_instanced(&self, mode: u32, count: i32, kind: u32, offset: i32, copies: i32) {
        self.instancing.as_ref().inspect(|it| it.draw_elements_instanced(mode, count, kind, offset, copies));
    }

    pub(super) fn vertex_attrib_divisor(&self, location: u32, divisor: u32) {
        self.instancing.as_ref().inspect(|it| it.vertex_attrib_divisor(location, divisor));
    }
}

fn texels_of(data: PixelUnpackData<'_>) -> Option<&[u8]> {
    match data {
        PixelUnpackData::Slice(texels) => texels,
        PixelUnpackData::BufferOffset(_) => None,
    }
}

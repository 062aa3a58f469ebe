// Gets a WebGL 1 context that suits the machine.

export function openCanvas(canvas: HTMLCanvasElement) {
  const gl = contextOf(canvas, true);
  const info = gl.getExtension("WEBGL_debug_renderer_info");
  const software = /SwiftShader|llvmpipe|Software|Basic Render/.test(gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  if (!software) return { canvas, gl, software };

  // Without a graphics card, multisampling triples the cost of a frame. A canvas keeps its first
  // context, so it takes a new one to do without.
  const plain = document.createElement("canvas");
  canvas.replaceWith(plain);
  return { canvas: plain, gl: contextOf(plain, false), software };
}

function contextOf(canvas: HTMLCanvasElement, antialias: boolean): WebGLRenderingContext {
  const gl = canvas.getContext("webgl", { alpha: false, antialias, powerPreference: "high-performance" });
  if (!gl) throw "this browser has no WebGL";
  return gl;
}

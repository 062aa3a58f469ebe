// Gets a WebGL 1 context that suits the machine.

export interface Surface {
  canvas: HTMLCanvasElement;
  gl: WebGLRenderingContext;
  renderer: string;
  software: boolean;
  /** Whether multisampling was asked for. */
  antialias: boolean;
}

export const isPhone = () => /Mobi|Android/.test(navigator.userAgent) || matchMedia("(hover:none) and (pointer:coarse)").matches;

/** The canvas is invisible until it has a picture. */
export function openCanvas(antialias: boolean): Surface {
  const canvas = document.createElement("canvas");
  canvas.style.cssText = "display:block;width:100%;height:100%;cursor:grab;opacity:0";
  const gl = canvas.getContext("webgl", { alpha: false, antialias, powerPreference: "high-performance" });
  if (!gl) throw "this browser has no WebGL, or it is turned off";
  const info = gl.getExtension("WEBGL_debug_renderer_info");
  const renderer: string = gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  const software = /SwiftShader|llvmpipe|Software|Basic Render/.test(renderer);
  // Mesa's software renderer offers anisotropic filtering, and then takes minutes over a frame.
  const getExtension = gl.getExtension.bind(gl);
  if (/llvmpipe/.test(renderer)) gl.getExtension = (name: string) => (/anisotropic/.test(name) ? null : getExtension(name));
  // Without a graphics card, multisampling triples the cost of a frame. A canvas keeps its first
  // context, so it takes a new one to do without.
  return software && antialias ? openCanvas(false) : { canvas, gl, renderer, software, antialias };
}

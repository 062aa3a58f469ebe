// Gets a WebGL 1 context that suits the machine.

export interface Surface {
  canvas: HTMLCanvasElement;
  gl: WebGLRenderingContext;
  software: boolean;
}

export function openCanvas(antialias = true): Surface {
  const canvas = document.createElement("canvas");
  canvas.style.cssText = "display:block;width:100%;height:100%;touch-action:none;cursor:grab";
  const gl = canvas.getContext("webgl", { alpha: false, antialias, powerPreference: "high-performance" });
  if (!gl) throw "this browser has no WebGL, or it is turned off";
  const info = gl.getExtension("WEBGL_debug_renderer_info");
  const renderer: string = gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  const software = /SwiftShader|llvmpipe|Software|Basic Render/.test(renderer);
  // Mesa's software renderer offers anisotropic filtering, and then takes minutes over a frame.
  const offered = gl.getSupportedExtensions()!;
  if (/llvmpipe/.test(renderer)) gl.getSupportedExtensions = () => offered.filter((name) => !/anisotropic/.test(name));
  // Without a graphics card, multisampling triples the cost of a frame. A canvas keeps its first
  // context, so it takes a new one to do without.
  return software && antialias ? openCanvas(false) : { canvas, gl, software };
}

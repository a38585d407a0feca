// Interpolates corner data over a whole n-gon by mean value coordinates (Hormann 2004, equation 11),
// so that its triangles do not show. For GLSL 3.30 and GLSL ES 3.00: put it after #version.

// How many vec4 of each corner's data to interpolate. The texture must hold at least so many.
#ifndef CEVIAN_VECTORS
#define CEVIAN_VECTORS 1
#endif

highp vec4 cevianTexel(highp sampler2D corners, highp int index) {
  highp int width = textureSize(corners, 0).x;
  return texelFetch(corners, ivec2(index % width, index / width), 0);
}

// `corners` holds the texels of cevian_faces_shader_texels(), as RGBA32F. `place` is the xy of
// cevian_faces_shader_attributes(), interpolated, and `face` is their zw, passed on flat.
void cevianInterpolate(highp sampler2D corners, highp vec2 place, highp ivec2 face,
                       out highp vec4 values[CEVIAN_VECTORS]) {
  // A corner's first texel holds its place, the texels per corner, and whether its edge counts.
  highp int stride = int(cevianTexel(corners, 0).z);
  highp int texel = (face.x + face.y - 1) * stride;
  highp vec2 from = cevianTexel(corners, texel).xy - place;
  highp float fromDistance = length(from), total = 0.0;
  highp vec4 before[CEVIAN_VECTORS];
  for (int k = 0; k < CEVIAN_VECTORS; ++k) {
    before[k] = cevianTexel(corners, texel + 1 + k);
    values[k] = vec4(0.0);
  }

  for (highp int i = 0; i < face.y; ++i) {
    texel = (face.x + i) * stride;
    highp vec4 corner = cevianTexel(corners, texel);
    highp vec2 to = corner.xy - place;
    highp float toDistance = length(to);
    // A face has about unit size, so single precision cannot tell a nearer place from the corner.
    if (toDistance < 1e-9) {
      for (int k = 0; k < CEVIAN_VECTORS; ++k) values[k] = cevianTexel(corners, texel + 1 + k);
      return;
    }
    highp float product = max(fromDistance, 1e-9) * toDistance;
    highp float sine = (from.x * to.y - from.y * to.x) / product, cosine = dot(from, to) / product;
    // The tangent of half the angle, in whichever form does not cancel. On the edge itself it is
    // held finite, and still drowns all other terms.
    highp float tangent =
        cosine > 0.0 ? sine / (1.0 + cosine) : (1.0 - cosine) / (abs(sine) < 1e-12 ? 1e-12 : sine);
    highp float share = corner.w * tangent / product;
    total += share * (fromDistance + toDistance);
    for (int k = 0; k < CEVIAN_VECTORS; ++k) {
      highp vec4 value = cevianTexel(corners, texel + 1 + k);
      values[k] += share * (toDistance * before[k] + fromDistance * value);
      before[k] = value;
    }
    from = to;
    fromDistance = toDistance;
  }
  for (int k = 0; k < CEVIAN_VECTORS; ++k) values[k] = total != 0.0 ? values[k] / total : before[k];
}

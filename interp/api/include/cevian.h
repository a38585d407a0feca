/* Cevian's C interface: generalized barycentric interpolation for renderers and other hosts.
 *
 * Functions that can fail return a status, and leave a message for cevian_last_error(). Nothing
 * that is passed in is used after the call, except callbacks and their `user` pointers. Objects do
 * not depend on each other, and any number of threads may use one through a const pointer.
 *
 * A call is not affected by the host's oneTBB task groups, nor by its floating-point traps and
 * rounding. Callbacks run in the default floating-point environment. */
#ifndef CEVIAN_H
#define CEVIAN_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header. Later versions only add to it. */
#define CEVIAN_VERSION_MAJOR 0
#define CEVIAN_VERSION_MINOR 3
#define CEVIAN_VERSION_PATCH 0

#if defined(__GNUC__)
#define CEVIAN_API __attribute__((visibility("default")))
#else
#define CEVIAN_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-use-using) */

typedef enum cevian_status {
  CEVIAN_OK = 0,
  CEVIAN_BAD_ARGUMENT = 1,
  CEVIAN_BAD_DOMAIN = 2, /* Such as a flat mesh, or polygons that cross. */
  CEVIAN_BAD_METHOD = 3, /* It is unknown, or cannot do this. */
  CEVIAN_TOO_SLOW = 4,   /* The set-up would pass the time limit. */
  CEVIAN_OUT_OF_MEMORY = 5,
  CEVIAN_CALLBACK_FAILED = 6,
  CEVIAN_INTERNAL_ERROR = 7,
  CEVIAN_CANCELLED = 8 /* By the `progress` of the options. */
} cevian_status;

/* The library's version, such as "0.3.0". */
CEVIAN_API const char* cevian_version(void);
/* Why this thread's last failed call failed. It is valid until the next one fails. */
CEVIAN_API const char* cevian_last_error(void);

/* Arrays and options */

typedef enum cevian_type {
  CEVIAN_DOUBLE = 0,
  CEVIAN_FLOAT = 1,
  CEVIAN_UINT32 = 2,
  CEVIAN_INT32 = 3,
  CEVIAN_UINT64 = 4,
  CEVIAN_INT64 = 5,
  CEVIAN_UINT8 = 6,
  CEVIAN_UINT16 = 7
} cevian_type;

/* Rows of adjacent numbers. A stride of 0 means that the rows are adjacent too. */
typedef struct cevian_array {
  const void* data;
  size_t rows, columns;
  size_t stride; /* In bytes. */
  int type;      /* A cevian_type. */
} cevian_array;

/* The same for results, as doubles or floats. What lies between the rows is left alone. */
typedef struct cevian_output {
  void* data;
  size_t rows, columns;
  size_t stride;
  int type;
} cevian_output;

/* What a row of data belongs to. Data by corner, face after face, can have seams. */
typedef enum cevian_rate { CEVIAN_PER_VERTEX = 0, CEVIAN_PER_CORNER = 1 } cevian_rate;

/* A ray tracer, which "positive_mean_value" needs in a concave mesh. Several threads
 * may call these at once. */
typedef struct cevian_ray_caster {
  /* Returns a scene of these triangles, or null if it fails. The arrays have three numbers a row,
   * and stay valid until the scene is destroyed. */
  void* (*create)(void* user, const double* positions, size_t vertex_count,
                  const uint32_t* triangles, size_t triangle_count);
  /* For each of `count` directions from the origin, writes the first triangle that the ray meets
   * from either side, or UINT32_MAX. Single precision is enough. Returns 0 for success. */
  int (*cast)(void* scene, const double* origin, const double* directions, size_t count,
              uint32_t* triangles);
  void (*destroy)(void* scene);
  void* user;
} cevian_ray_caster;

/* One for hosts that have none. It is several times slower than Embree. */
CEVIAN_API const cevian_ray_caster* cevian_simple_ray_caster(void);

/* What a field is at some depth under its part's surface. */
typedef struct cevian_layer {
  double depth;
  int is_share; /* If not 0, the depth is a share of the part's greatest, and not in its units. */
  /* A value for each channel, or none for the field's own interpolant. */
  const double* values;
  size_t value_count;
} cevian_layer;

/* How curves divide the plane. */
typedef enum cevian_regions {
  CEVIAN_REGIONS_NESTED = 0,  /* They make one domain, whose nesting decides which are holes. */
  CEVIAN_REGIONS_PAINTED = 1, /* They are painted in order, and each visible region is a domain. */
  CEVIAN_REGIONS_FILLED = 2   /* The same, but a curve's data stay within its own regions. */
} cevian_regions;

struct cevian_inside;

/* Start from CEVIAN_OPTIONS_INIT. A null pointer stands for that. */
typedef struct cevian_options {
  size_t size; /* Of this struct, which may grow. */
  /* If null, it is "bounded_mean_value" for a field in a mesh, and otherwise "mean_value". */
  const char* method;
  /* Inside the domain, each channel stays within this share of its range. 0 is exact. */
  double tolerance;
  double beta;       /* Of "max_entropy_gaussian". 0 chooses it by the domain's size. */
  double time_limit; /* For the set-up, in estimated seconds. 0 is no limit. */
  /* Told of what falls short of the request, perhaps on another thread. */
  void (*warn)(void* user, const char* message);
  void* user;
  /* If not 0, the object does all its work on the thread that calls, and starts none. */
  int64_t on_calling_thread;
  /* If not 0, a field in a mesh keeps a cache of at most this size, which makes single
   * points cheap, and gives a point the same value in any call. It needs a tolerance of 1e-5 or
   * more. */
  double cache_megabytes;
  /* Is called as the object is made, and during its batches: at the start, about
   * twenty times a second, and with 1 at the end, always on the thread that made the call. During
   * set-up the fraction stays 0. If it returns anything but 0 before the end, the call stops with
   * CEVIAN_CANCELLED, and its output is undefined. */
  int (*progress)(void* user, double fraction);
  const cevian_ray_caster* ray_caster;
  /* For a field of data or a texture in a mesh, from the surface inwards. At depth 0
   * it is its own interpolant. It blends linearly from stop to stop, two stops at one depth make a
   * step, and the last holds from there on. It then has no gradients. */
  const cevian_layer* layers;
  size_t layer_count;
  /* If not 0, a field of one texture carries the uv inside, and looks the texture up there. */
  int by_uv;
  int regions; /* A cevian_regions, for a refiner. */
  /* For a field of red, green and blue in a mesh: photographs and swatches that fill its parts. */
  const struct cevian_inside* insides;
  size_t inside_count;
} cevian_options;

#define CEVIAN_OPTIONS_INIT \
  { sizeof(cevian_options), NULL, 0, 0, 300, NULL, NULL, 0, 0, NULL, NULL, NULL, 0, 0, 0, NULL, 0 }

/* Pictures */

typedef enum cevian_encoding {
  CEVIAN_ENCODING_BY_TYPE = 0, /* Integers are sRGB, and floats are linear. */
  CEVIAN_ENCODING_SRGB = 1,
  CEVIAN_ENCODING_LINEAR = 2
} cevian_encoding;

typedef struct cevian_image {
  /* A row for each row of pixels, from the top, with width times channels columns. They are floats,
   * doubles, or CEVIAN_UINT8 or CEVIAN_UINT16 that span 0 to 1. */
  cevian_array pixels;
  size_t channels;
  int has_alpha; /* If not 0, the last channel is alpha, by which the others are not multiplied. */
  int encoding;  /* A cevian_encoding, for the first three channels. */
} cevian_image;

/* How a picture fills a part. A section is a photograph of a cut. Its outline is where its alpha
 * ends, or else where its plain background begins. */
typedef enum cevian_pattern_kind {
  CEVIAN_SECTION_SCATTER = 0, /* Its layers by depth, filled with its own detail. */
  CEVIAN_SECTION_SWEEP = 1,   /* It was taken across the axis, and is carried along it. */
  CEVIAN_SECTION_REVOLVE = 2, /* The axis runs up it, and it is turned about that. */
  CEVIAN_SWATCH = 3           /* A material, with any grain along the axis. */
} cevian_pattern_kind;

typedef struct cevian_pattern {
  cevian_image picture;
  int kind;           /* A cevian_pattern_kind. */
  const double* axis; /* Three numbers, or null for each part's longest direction. */
  double width;       /* Of a swatch. 0 is a fifth of the mesh's diagonal. */
  int is_share;       /* If not 0, the width is a share of that diagonal. */
} cevian_pattern;

/* What lies under the skin of some parts. Start from zeros. */
typedef struct cevian_inside {
  /* It is for the parts whose surface is mostly these faces, by their indices. Without any columns
   * it is for all other parts, and lies under the layers of the options. */
  cevian_array faces;
  const cevian_layer* layers;
  size_t layer_count;
  /* Null, or for each layer either null or a pattern that takes the place of its values. */
  const cevian_pattern* const* layer_patterns;
  /* If not null, it fills all under the last layer, or else under a thin rim of the skin. */
  const cevian_pattern* pattern;
} cevian_inside;

/* Faces with any number of corners, for a ray tracer that knows only triangles */

typedef struct cevian_faces cevian_faces;

/* `positions` has three columns. `indices` lists the corners' vertices, face after face, and
 * `face_sizes` how many each face has. Without `face_sizes`, each row of `indices` is a face. */
CEVIAN_API cevian_status cevian_faces_create(const cevian_array* positions,
                                             const cevian_array* indices,
                                             const cevian_array* face_sizes,
                                             const cevian_options* options, cevian_faces** faces);
CEVIAN_API void cevian_faces_destroy(cevian_faces* faces);

CEVIAN_API size_t cevian_faces_triangle_count(const cevian_faces* faces);
/* The index buffer: three vertices for each triangle. It lives as long as `faces`, and is padded
 * for 16-byte loads. */
CEVIAN_API const uint32_t* cevian_faces_triangles(const cevian_faces* faces);

typedef struct cevian_face {
  size_t index, first_corner, corner_count;
} cevian_face;

CEVIAN_API cevian_status cevian_faces_find(const cevian_faces* faces, size_t triangle,
                                           cevian_face* face);
/* A weight for each corner of the triangle's face, at the hit (1 - u - v) p0 + u p1 + v p2. */
CEVIAN_API cevian_status cevian_faces_weights(const cevian_faces* faces, size_t triangle, double u,
                                              double v, double* weights, size_t capacity);
/* The data at such a hit: a value for each of their columns. `rate` is a cevian_rate. */
CEVIAN_API cevian_status cevian_faces_interpolate(const cevian_faces* faces, size_t triangle,
                                                  double u, double v, const cevian_array* data,
                                                  int rate, double* values);

CEVIAN_API size_t cevian_faces_corner_count(const cevian_faces* faces);
/* The same triangles as three corners each: the index buffer if each corner is its own vertex. */
CEVIAN_API const uint32_t* cevian_faces_triangle_corners(const cevian_faces* faces);
/* A unit normal for each corner: the mean of the faces around it that meet at no more than
 * `crease_angle` degrees. The command's default is 60. */
CEVIAN_API cevian_status cevian_faces_normals(const cevian_faces* faces, double crease_angle,
                                              const cevian_output* normals);
/* The same, but faces count by their areas too, so that bevels do not tilt large faces. */
CEVIAN_API cevian_status cevian_faces_weighted_normals(const cevian_faces* faces,
                                                       double crease_angle,
                                                       const cevian_output* normals);

/* The text of cevian.glsl, which does the work of cevian_faces_interpolate() on a GPU, for
 * "mean_value". The next functions make its input. */
CEVIAN_API const char* cevian_shader_source(void);
/* A vertex attribute, with four columns and a row for each corner. */
CEVIAN_API cevian_status cevian_faces_shader_attributes(const cevian_faces* faces,
                                                        const cevian_output* attributes);
CEVIAN_API size_t cevian_faces_shader_texel_count(const cevian_faces* faces, size_t channels);
/* The texture for some data, with four columns and a row for each texel. Fill a texture of any
 * width with them, row by row. */
CEVIAN_API cevian_status cevian_faces_shader_texels(const cevian_faces* faces,
                                                    const cevian_array* data, int rate,
                                                    const cevian_output* texels);

/* Domains */

typedef struct cevian_domain cevian_domain;

/* The inside of a closed mesh, given as for cevian_faces_create(). Faces may wind either way,
 * vertices at one position count as joined, and a shell within another is a cavity. Holes get
 * caps, which each field tells its `warn` of. */
CEVIAN_API cevian_status cevian_domain_create_mesh(const cevian_array* positions,
                                                   const cevian_array* indices,
                                                   const cevian_array* face_sizes,
                                                   cevian_domain** domain);
/* The inside of polygons, whose nesting decides which are holes. `positions` has two columns, and
 * lists their vertices in turn. Without `polygon_sizes`, there is one polygon. */
CEVIAN_API cevian_status cevian_domain_create_polygons(const cevian_array* positions,
                                                       const cevian_array* polygon_sizes,
                                                       cevian_domain** domain);
CEVIAN_API void cevian_domain_destroy(cevian_domain* domain);

typedef enum cevian_shells {
  CEVIAN_SHELLS_TOGETHER = 0, /* All surfaces add to one field, as in the papers. */
  CEVIAN_SHELLS_SEPARATE = 1, /* Each part has its own, and open pieces fill what they enclose. */
  CEVIAN_SHELLS_BY_USE = 2    /* Together for weights and cages, and otherwise separate. */
} cevian_shells;

/* What a shell within another is. */
typedef enum cevian_nested {
  CEVIAN_NESTED_CAVITY = 0,
  CEVIAN_NESTED_SOLID = 1,
  CEVIAN_NESTED_BY_WINDING = 2 /* Solid if its faces point outwards. */
} cevian_nested;

/* Start from CEVIAN_SOLID_OPTIONS_INIT, for which a null pointer stands too. */
typedef struct cevian_solid_options {
  size_t size; /* Of this struct, which may grow. */
  int shells;  /* A cevian_shells. */
  int nested;  /* A cevian_nested. */
  double weld; /* The widest crack to close, as a share of the mesh's size: from 0 to 0.1. */
  /* Nonzero accepts a mesh that encloses nothing. It can be cut, but can have no field. */
  int allow_empty;
} cevian_solid_options;

#define CEVIAN_SOLID_OPTIONS_INIT \
  { sizeof(cevian_solid_options), CEVIAN_SHELLS_BY_USE, CEVIAN_NESTED_CAVITY, 5e-4, 0 }

/* As cevian_domain_create_mesh(), with a say in how the solid is found. Of the other options, only
 * those on threads and progress apply. */
CEVIAN_API cevian_status cevian_domain_create_solid(
    const cevian_array* positions, const cevian_array* indices, const cevian_array* face_sizes,
    const cevian_solid_options* solid, const cevian_options* options, cevian_domain** domain);
CEVIAN_API size_t cevian_domain_dimension(const cevian_domain* domain);
/* Writes 1 for each point inside and 0 for each outside. On the boundary it may be either. */
CEVIAN_API cevian_status cevian_domain_contains(const cevian_domain* domain,
                                                const cevian_array* points, uint8_t* inside);

/* Fields */

typedef struct cevian_field cevian_field;

/* Interpolates `data`, whose columns are the channels. `rate` is a cevian_rate. */
CEVIAN_API cevian_status cevian_field_create(const cevian_domain* domain, const cevian_array* data,
                                             int rate, const cevian_options* options,
                                             cevian_field** field);
/* The coordinates themselves: a field with a channel for each vertex. */
CEVIAN_API cevian_status cevian_field_create_weights(const cevian_domain* domain,
                                                     const cevian_options* options,
                                                     cevian_field** field);
CEVIAN_API void cevian_field_destroy(cevian_field* field);

/* How a texture goes on past its edge. */
typedef enum cevian_wrap {
  CEVIAN_WRAP_REPEAT = 0,
  CEVIAN_WRAP_CLAMP = 1,
  CEVIAN_WRAP_MIRROR = 2
} cevian_wrap;

/* It is bilinear between the centres of its texels. As in OBJ, v runs upwards. */
typedef struct cevian_texture {
  cevian_image image; /* Grey or RGB. Alpha is ignored. */
  int wrap_u, wrap_v; /* Each a cevian_wrap. */
} cevian_texture;

/* Carries a mesh's texture inside, down to its texels, as linear red, green and blue.
 * `uvs` has two columns. `face_textures` has each face's index among the textures, and may be null
 * if there is one. A tolerance below 1e-6, such as the default, counts as 1e-6. */
CEVIAN_API cevian_status cevian_field_create_texture(
    const cevian_domain* domain, const cevian_array* uvs, int rate, const cevian_texture* textures,
    size_t texture_count, const cevian_array* face_textures, const cevian_options* options,
    cevian_field** field);

typedef struct cevian_material {
  const cevian_texture* texture; /* Or null. */
  double color[3];               /* Linear. It multiplies the texture, if there is one. */
  int is_nearest;                /* If not 0, each texel is a square of one colour. */
} cevian_material;

/* The same for a model's materials. `face_materials` may be null if there is one, and `uvs` if none
 * has a texture. `colors` is null, or has three linear columns that multiply the materials; a field
 * that goes `by_uv` leaves them out. `rate` is that of both `uvs` and `colors`. */
CEVIAN_API cevian_status cevian_field_create_materials(
    const cevian_domain* domain, const cevian_material* materials, size_t material_count,
    const cevian_array* face_materials, const cevian_array* uvs, const cevian_array* colors,
    int rate, const cevian_options* options, cevian_field** field);

CEVIAN_API size_t cevian_field_dimension(const cevian_field* field);
CEVIAN_API size_t cevian_field_channels(const cevian_field* field);

/* A row of channels for each point; NaN where the method is not defined. Large batches are by far
 * the fastest. Within the tolerance, a value depends on the other points of its batch. */
CEVIAN_API cevian_status cevian_field_evaluate(const cevian_field* field,
                                               const cevian_array* points,
                                               const cevian_output* values);
/* The same for points on a cut with this normal, which may face either way. The grain of sections
 * and swatches turns to face it, as in slices and pieces. Without it, they are a true solid. */
CEVIAN_API cevian_status cevian_field_evaluate_on_cut(const cevian_field* field,
                                                      const cevian_array* points,
                                                      const double* normal,
                                                      const cevian_output* values);
CEVIAN_API cevian_status cevian_field_evaluate_point(const cevian_field* field, const double* point,
                                                     double* values);
/* For each point, the gradient of each channel in turn: channels times dimension columns. */
CEVIAN_API cevian_status cevian_field_gradients(const cevian_field* field,
                                                const cevian_array* points,
                                                const cevian_output* gradients);

/* Slices, voxels and pieces, as the command makes them */

/* Sample (i, j, k) lies at first + i steps[0] + j steps[1] + k steps[2]. Results have a row for
 * each sample, in which i counts fastest. */
typedef struct cevian_grid {
  size_t counts[3];
  double first[3], steps[3][3];
} cevian_grid;

/* Square pixels over all of a domain, row by row from the top. Polygons use only the size. */
typedef struct cevian_slice {
  size_t size;      /* Pixels along the longer side. */
  int axis;         /* The slice runs across x, y or z for 0, 1 or 2, */
  double normal[3]; /* or across this direction, unless it is zero. */
  const double* at; /* Where, along that axis or unit normal. Null is the middle. */
} cevian_slice;

#define CEVIAN_SLICE_INIT \
  { 512, 2, {0, 0, 0}, NULL }

CEVIAN_API cevian_status cevian_domain_slice_grid(const cevian_domain* domain,
                                                  const cevian_slice* slice, cevian_grid* grid);
/* Writes the values of the pixels inside, and a density of 1 for them. The other rows stay as they
 * are. */
CEVIAN_API cevian_status cevian_field_slice(const cevian_field* field, const cevian_slice* slice,
                                            const cevian_output* values,
                                            const cevian_output* density);

/* Cubic voxels around a mesh, with `size` along its longest side. Of those, `margin` at each end
 * lie beyond the mesh. A negative margin is the command's: 3, unless the size is under 12. */
CEVIAN_API cevian_status cevian_domain_voxel_grid(const cevian_domain* domain, size_t size,
                                                  int margin, cevian_grid* grid);
/* Writes the voxels that are inside or within the margin. The density falls from 1 to 0 over one
 * voxel at the surface, and is above 1/2 inside. The other rows stay as they are. */
CEVIAN_API cevian_status cevian_field_voxels(const cevian_field* field, size_t size, int margin,
                                             const cevian_output* values,
                                             const cevian_output* density);

/* The same two for voxels whose side is given in the mesh's units. The margin's default is 3. */
CEVIAN_API cevian_status cevian_domain_voxel_grid_of_side(const cevian_domain* domain, double side,
                                                          int margin, cevian_grid* grid);
CEVIAN_API cevian_status cevian_field_voxels_of_side(const cevian_field* field, double side,
                                                     int margin, const cevian_output* values,
                                                     const cevian_output* density);

/* Closed pieces of a mesh, each with its share of the sheets: the faces that enclose nothing. */
typedef struct cevian_pieces cevian_pieces;

/* Start from CEVIAN_CUT_OPTIONS_INIT, and give just one of `planes`, `sites` and `count`. */
typedef struct cevian_cut_options {
  size_t size;                /* Of this struct, which may grow. */
  const cevian_array* planes; /* Each row is a point and a normal, and cuts all pieces so far. */
  const cevian_array* sites;  /* The pieces are the Voronoi cells of these points. */
  size_t count;               /* They are those of so many random points. */
  const double* impact;       /* Null, or a point towards which those pieces get smaller. */
  uint64_t seed;              /* Chooses the random points, and the bumps of jagged breaks. */
  double jagged; /* How rough breaks are, as a share of the mesh's size: from 0 to 0.2. */
  int islands;   /* Nonzero makes pieces of their own from chunks that do not touch. */
} cevian_cut_options;

#define CEVIAN_CUT_OPTIONS_INIT \
  { sizeof(cevian_cut_options), NULL, NULL, 0, NULL, 0, 0, 0 }

/* The geometry alone, with no uvs and no atlas. A domain keeps what its cuts share. */
CEVIAN_API cevian_status cevian_domain_pieces(const cevian_domain* domain,
                                              const cevian_cut_options* cut,
                                              cevian_pieces** pieces);
/* The same, with new faces that show the field through a square atlas. */
CEVIAN_API cevian_status cevian_field_pieces(const cevian_field* field,
                                             const cevian_cut_options* cut, size_t atlas_side,
                                             cevian_pieces** pieces);
/* Short for the above with only `planes`, or with only `count` and `seed`. */
CEVIAN_API cevian_status cevian_field_cut(const cevian_field* field, const cevian_array* planes,
                                          size_t atlas_side, cevian_pieces** pieces);
CEVIAN_API cevian_status cevian_field_shatter(const cevian_field* field, size_t count,
                                              uint64_t seed, size_t atlas_side,
                                              cevian_pieces** pieces);
/* Paints the new faces of pieces that another tool cut from the field's mesh: those that do not lie
 * on its surface. `triangles` has three indices a row, and neighbours share a chart of the atlas if
 * they share a vertex. The result keeps the order of both arrays, and counts as one piece. It is an
 * error if they reach out of the mesh by over 1% of its size, and `warn` hears of less. Of the
 * other options, only those on threads and progress apply. */
CEVIAN_API cevian_status cevian_field_paint(const cevian_field* field,
                                            const cevian_array* positions,
                                            const cevian_array* triangles, size_t atlas_side,
                                            const cevian_options* options, cevian_pieces** pieces);
CEVIAN_API void cevian_pieces_destroy(cevian_pieces* pieces);

/* These live as long as the pieces. */
typedef struct cevian_piece_arrays {
  cevian_array positions; /* Three doubles a row. No two pieces share one. */
  /* Five int32 for each triangle: its vertices, anticlockwise from outside; its piece; and the
   * mesh's face on which it lies, or -1 if it is new. */
  cevian_array triangles;
  cevian_array uvs;   /* Two doubles for each corner: on new triangles, its place in the atlas. */
  cevian_array atlas; /* The field's channels as floats, for each texel, row by row from the top. */
  cevian_array sheets; /* A uint8 for each triangle: 1 on a sheet, and 0 on a closed shell. */
  cevian_array bodies; /* Four doubles for each piece: its volume, and its centre of mass. */
} cevian_piece_arrays;

CEVIAN_API cevian_status cevian_pieces_arrays(const cevian_pieces* pieces,
                                              cevian_piece_arrays* arrays);
/* Carries the mesh's own data, such as its uv, to each corner of a triangle. New ones get 0. */
CEVIAN_API cevian_status cevian_pieces_carry(const cevian_pieces* pieces, const cevian_array* data,
                                             int rate, const cevian_output* corners);
/* A normal map that takes the atlas's brightness as a height: three numbers for each texel, with x
 * along u and y along v. White stands `height` above black, as a share of the mesh's size. */
CEVIAN_API cevian_status cevian_pieces_relief(const cevian_pieces* pieces, double height,
                                              const cevian_output* normals);

/* The shading of whole faces, baked for any engine */

typedef struct cevian_normal_map {
  /* Three uint32 a row: those of cevian_faces_triangle_corners(), but turned where a face winds
   * against its normals. */
  cevian_array triangle_corners;
  /* Doubles, with a row for each corner of these triangles. The tangents are MikkTSpace's, and
   * their fourth number is the sign of the bitangent. */
  cevian_array normals, uvs, tangents;
  /* A square picture that repeats, as floats from 0 to 1: a row of three numbers for each texel of
   * a row, from the top. It needs 16 bits. It is empty if no face needs a correction. */
  cevian_array texels;
  int keeps_uvs; /* Nonzero if the uv are the given ones, and not new charts. */
  /* The degrees that 99% of the surface stays within, with the map and without it. */
  double error, error_without;
} cevian_normal_map;

/* Each pointer but the first and the last may be null. `normals` and `uvs` have a row for each
 * corner. The normals are weighted ones by default. The uv are kept unless they overlap, or give
 * the faces too few texels. `existing` is a normal map that they place, and that the result takes
 * in. `selected` has a row for each face, which is nonzero if it will show the map. With a `side`
 * of 0, the map has 1024 texels a side, or more for many faces or much detail. */
CEVIAN_API cevian_status cevian_faces_bake_normal_map(const cevian_faces* faces,
                                                      const cevian_array* normals,
                                                      const cevian_array* uvs,
                                                      const cevian_texture* existing,
                                                      const cevian_array* selected, size_t side,
                                                      cevian_normal_map** map);
CEVIAN_API void cevian_normal_map_destroy(cevian_normal_map* map);

/* Progressive mean value interpolation of data on curves */

typedef struct cevian_curve_point {
  double t, x, y;
  double nx, ny; /* The unit normal, which points out of the domain. */
} cevian_curve_point;

/* A closed curve over t from 0 to 1. The callbacks return 0 for success, and one refiner never
 * calls two at once. */
typedef struct cevian_curve {
  int (*position)(void* user, double t, double* xy);
  int (*data)(void* user, const cevian_curve_point* point, double* values);
  void* user;
  /* The t of corners and of jumps in the data. Any that are left out are found, at some cost. */
  const double* breaks;
  size_t break_count;
} cevian_curve;

typedef struct cevian_refiner cevian_refiner;

/* Starts with a coarse polygon for each curve, and its values at `points`. With a tolerance in the
 * options, a step costs time only near the edges that it splits. With 0, steps are exact. The
 * method may be "bounded_mean_value", which suits colours. */
CEVIAN_API cevian_status cevian_refiner_create(const cevian_curve* curves, size_t curve_count,
                                               size_t channels, const cevian_array* points,
                                               const cevian_options* options,
                                               cevian_refiner** refiner);

typedef struct cevian_sloped_curve {
  cevian_curve curve;
  /* Writes each channel's derivative along the point's normal, and gets the curve's `user`. If it
   * is null, the field keeps the slope there that the values give it. */
  int (*slopes)(void* user, const cevian_curve_point* point, double* slopes);
} cevian_sloped_curve;

/* The same, for a field that also meets the curves' slopes. If `inflate` is not 0, the one channel
 * is instead a height that is 0 on each region's outline, and rises inwards with that slope. The
 * curves then need no data. */
CEVIAN_API cevian_status cevian_refiner_create_sloped(const cevian_sloped_curve* curves,
                                                      size_t curve_count, size_t channels,
                                                      double inflate, const cevian_array* points,
                                                      const cevian_options* options,
                                                      cevian_refiner** refiner);
CEVIAN_API void cevian_refiner_destroy(cevian_refiner* refiner);

/* Splits up to `count` edges, those with the largest errors. If this or the next function fails,
 * the refiner is good only for destroying. */
CEVIAN_API cevian_status cevian_refiner_step(cevian_refiner* refiner, size_t count);
/* Splits until the error estimate is within `tolerance`, or there are `max_vertices`, for which 0
 * means 200,000. */
CEVIAN_API cevian_status cevian_refiner_refine(cevian_refiner* refiner, double tolerance,
                                               size_t max_vertices);
CEVIAN_API size_t cevian_refiner_vertex_count(const cevian_refiner* refiner);
/* The estimated error of any channel at any of the points inside, over the channel's range. */
CEVIAN_API cevian_status cevian_refiner_error(const cevian_refiner* refiner, double* error);
CEVIAN_API cevian_status cevian_refiner_values(const cevian_refiner* refiner,
                                               const cevian_output* values);

/* Cages, warping, flattening and morphing */

/* Points that move with a cage. It holds a weight for each point and each vertex of the cage. */
typedef struct cevian_binding cevian_binding;

/* The cage is a mesh or polygons. A point where the method is not defined moves to NaN. */
CEVIAN_API cevian_status cevian_binding_create(const cevian_domain* cage,
                                               const cevian_array* points,
                                               const cevian_options* options,
                                               cevian_binding** binding);
CEVIAN_API void cevian_binding_destroy(cevian_binding* binding);
/* Where the points go when the cage's vertices are at `posed`. */
CEVIAN_API cevian_status cevian_binding_deform(const cevian_binding* binding,
                                               const cevian_array* posed,
                                               const cevian_output* points);

typedef enum cevian_warp_flag {
  CEVIAN_WARP_PIN_BORDER = 1, /* The picture's border stays where it is. */
  CEVIAN_WARP_REPEAT_EDGE = 2 /* Beyond the picture lies its edge, and not zeros. */
} cevian_warp_flag;

/* Bends a picture so that the vertices `from` move to those of the polygons `to`. Both are in
 * pixels from the top left corner. The result has the picture's size, channels and encoding, in any
 * type that a picture can have. `warn` hears where the map folds over. */
CEVIAN_API cevian_status cevian_warp_image(const cevian_image* image, const cevian_array* from,
                                           const cevian_domain* to, int flags,
                                           const cevian_options* options,
                                           const cevian_output* result);

/* How a vertex follows its neighbours. */
typedef enum cevian_ring_weights {
  CEVIAN_RING_MEAN_VALUE = 0,
  CEVIAN_RING_UNIFORM = 1,
  CEVIAN_RING_SHAPE_PRESERVING = 2,
  CEVIAN_RING_DISCRETE_HARMONIC = 3
} cevian_ring_weights;

typedef enum cevian_border {
  CEVIAN_BORDER_CIRCLE = 0,
  CEVIAN_BORDER_SQUARE = 1,
  CEVIAN_BORDER_OWN = 2 /* It stays as it is, seen across its plane. */
} cevian_border;

/* Finds uv for a mesh that is a disc but for its holes, given as for cevian_faces_create(). Where
 * the border touches itself a vertex has several, so only CEVIAN_PER_CORNER will do. `warn` hears
 * of flipped triangles. */
CEVIAN_API cevian_status cevian_flatten(const cevian_array* positions, const cevian_array* indices,
                                        const cevian_array* face_sizes, int ring_weights,
                                        int border, int rate, const cevian_options* options,
                                        const cevian_output* uvs);

typedef struct cevian_morph cevian_morph;

/* Between two planar meshes with the same faces and the same convex border, such that no stage
 * folds. The positions have two columns, or three in any plane. */
CEVIAN_API cevian_status cevian_morph_create(const cevian_array* from, const cevian_array* to,
                                             const cevian_array* indices,
                                             const cevian_array* face_sizes, cevian_morph** morph);
CEVIAN_API void cevian_morph_destroy(cevian_morph* morph);
/* The positions at a time from 0 to 1. */
CEVIAN_API cevian_status cevian_morph_at(const cevian_morph* morph, double time,
                                         const cevian_output* positions);

/* NOLINTEND(modernize-use-using) */

#ifdef __cplusplus
}
#endif

#endif

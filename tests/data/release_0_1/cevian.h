/* Cevian's C interface: generalized barycentric interpolation for renderers and other hosts.
 *
 * Functions that can fail return a status, and leave a message for cevian_last_error(). Nothing
 * that is passed in is used after the call, except callbacks and their `user` pointers. Objects do
 * not depend on each other, and any number of threads may use one through a const pointer. */
#ifndef CEVIAN_H
#define CEVIAN_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header. Later versions only add to it. */
#define CEVIAN_VERSION_MAJOR 0
#define CEVIAN_VERSION_MINOR 1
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
  CEVIAN_INTERNAL_ERROR = 7
} cevian_status;

/* The library's version, such as "0.1.0". */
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
  CEVIAN_INT64 = 5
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

/* Start from CEVIAN_OPTIONS_INIT. Zero is the default of every other member, and a null pointer
 * stands for all the defaults. */
typedef struct cevian_options {
  size_t size;        /* Of this struct, which may grow. */
  const char* method; /* "mean_value" by default. */
  /* Inside the domain, each channel stays within this share of its range. 0 is exact. */
  double tolerance;
  double beta;       /* Of "max_entropy_gaussian". */
  double time_limit; /* For the set-up, in estimated seconds: 300 by default, or INFINITY. */
  /* Told of what falls short of the request, perhaps on another thread. */
  void (*warn)(void* user, const char* message);
  void* user;
  /* If not 0, the object does all its work on the thread that calls, and starts none. */
  int64_t on_calling_thread;
} cevian_options;

#define CEVIAN_OPTIONS_INIT \
  { sizeof(cevian_options), NULL, 0, 0, 0, NULL, NULL, 0 }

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

CEVIAN_API size_t cevian_field_dimension(const cevian_field* field);
CEVIAN_API size_t cevian_field_channels(const cevian_field* field);

/* A row of channels for each point; NaN where the method is not defined. Large batches are by far
 * the fastest. Within the tolerance, a value depends on the other points of its batch. */
CEVIAN_API cevian_status cevian_field_evaluate(const cevian_field* field,
                                               const cevian_array* points,
                                               const cevian_output* values);
CEVIAN_API cevian_status cevian_field_evaluate_point(const cevian_field* field, const double* point,
                                                     double* values);
/* For each point, the gradient of each channel in turn: channels times dimension columns. */
CEVIAN_API cevian_status cevian_field_gradients(const cevian_field* field,
                                                const cevian_array* points,
                                                const cevian_output* gradients);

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

/* Starts with a coarse polygon for each curve, and its values at `points`. */
CEVIAN_API cevian_status cevian_refiner_create(const cevian_curve* curves, size_t curve_count,
                                               size_t channels, const cevian_array* points,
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

/* NOLINTEND(modernize-use-using) */

#ifdef __cplusplus
}
#endif

#endif

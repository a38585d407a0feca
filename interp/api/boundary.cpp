#include "interp/api/boundary.h"

#include <cstdio>

#include "interp/geometry/domain_error.h"
#include "interp/math/batch.h"
#include "interp/methods/method.h"

namespace cevian::api {

namespace {

/// A fixed buffer, since running out of memory has to be reported too.
thread_local char lastError[1024] = "";

cevian_status failWith(cevian_status status, const char* message) {
  std::snprintf(lastError, sizeof lastError, "%s", message);
  return status;
}

}  // namespace

cevian_status statusOfException() noexcept {
  try {
    throw;
  } catch (const DomainError& error) {
    return failWith(CEVIAN_BAD_DOMAIN, error.what());
  } catch (const CostError& error) {
    return failWith(CEVIAN_TOO_SLOW, error.what());
  } catch (const MethodError& error) {
    return failWith(CEVIAN_BAD_METHOD, error.what());
  } catch (const std::invalid_argument& error) {
    return failWith(CEVIAN_BAD_ARGUMENT, error.what());
  } catch (const Cancelled& error) {
    return failWith(CEVIAN_CANCELLED, error.what());
  } catch (const CallbackError& error) {
    return failWith(CEVIAN_CALLBACK_FAILED, error.what());
  } catch (const std::bad_alloc&) {
    return failWith(CEVIAN_OUT_OF_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return failWith(CEVIAN_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return failWith(CEVIAN_INTERNAL_ERROR, error.what());
  } catch (...) {
    return failWith(CEVIAN_INTERNAL_ERROR, "an unknown exception was thrown");
  }
}

void Runner::run(const std::function<void()>& work, size_t points) const {
  Monitor monitor(progress);
  {
    const ReportingScope scope(progress ? Reporting{&monitor, points > 0 ? 1 / double(points) : 0}
                                        : Reporting());
    checkCancelled();
    isCallersOnly ? onCallingThread(work) : work();
  }
  if (progress) progress(1);
}

Settings::Settings(const cevian_options* given) {
  if (given == nullptr) return;
  const cevian_options options =
      readGrown<cevian_options>(*given, CEVIAN_OPTIONS_INIT,
                                offsetof(cevian_options, cache_megabytes), "CEVIAN_OPTIONS_INIT");
  if (!(options.tolerance >= 0 && options.beta >= 0 && options.time_limit >= 0))
    throw std::invalid_argument("the tolerance, beta and time limit must not be negative");
  if (!(options.cache_megabytes >= 0))
    throw std::invalid_argument("the size of the cache must not be negative");
  host.cacheMegabytes = options.cache_megabytes;
  if (options.method != nullptr) description.method = options.method;
  description.tolerance = options.tolerance;
  if (options.beta > 0) description.beta = options.beta;
  description.timeLimit = options.time_limit;
  description.regions = choiceOf(options.regions, Regions::kFilled, "cevian_regions");
  isByUv = options.by_uv != 0;
  if (options.warn != nullptr) {
    host.warn = [warn = options.warn, user = options.user](const std::string& message) {
      warn(user, message.c_str());
    };
  }
  if (options.ray_caster != nullptr) {
    const cevian_ray_caster caster = *options.ray_caster;
    if (caster.create == nullptr || caster.cast == nullptr || caster.destroy == nullptr)
      throw std::invalid_argument("a ray caster needs all three callbacks");
    host.makeRayCaster = [caster](const ClosedMesh& mesh) { return makeHostCaster(caster, mesh); };
  }
  if (options.layer_count > 0) layers = {&required(options.layers, "layers"), options.layer_count};
  if (options.inside_count > 0)
    insides = {&required(options.insides, "insides"), options.inside_count};
  runner.isCallersOnly = options.on_calling_thread != 0;
  if (options.progress != nullptr) {
    runner.progress = [progress = options.progress, user = options.user](double fraction) {
      return progress(user, fraction) == 0;
    };
  }
}

MethodOptions Settings::optionsFor(Use use) const {
  MethodOptions options = description.methodOptions(use, false);
  options.cacheMegabytes = host.cacheMegabytes;
  options.makeRayCaster = host.makeRayCaster;
  options.warn = host.warn;
  return options;
}

bool isPerCorner(int rate) {
  if (rate != CEVIAN_PER_VERTEX && rate != CEVIAN_PER_CORNER)
    throw std::invalid_argument("the rate must be CEVIAN_PER_VERTEX or CEVIAN_PER_CORNER");
  return rate == CEVIAN_PER_CORNER;
}

}  // namespace cevian::api

const char* cevian_version() {
  return CEVIAN_VERSION_TEXT;
}

const char* cevian_last_error() {
  return cevian::api::lastError;
}

// A small buffer that JavaScript and the addon share. Finding three typed arrays through N-API
// takes longer than counting 32 rows, so a tiny batch is copied here and the call passes only its
// length.
#include "addon/exports.h"
#include "reduce/bucketer.h"

namespace streamscore::js {
namespace {

struct DeskReader {
  const Instance& instance;
  Ranges ranges;
  Bucketer bucketer;
};

napi_value readDesk(napi_env env, napi_callback_info info) {
  size_t arguments = 1;
  napi_value argument, result = nullptr;
  void* data;
  uint32_t count;
  if (napi_get_cb_info(env, info, &arguments, &argument, nullptr, &data) != napi_ok ||
      napi_get_value_uint32(env, argument, &count) != napi_ok || count > Desk::kRows) {
    napi_throw_type_error(env, nullptr, "expected a count that fits the desk");
    return nullptr;
  }
  const DeskReader& reader = *static_cast<const DeskReader*>(data);
  Desk& desk = *reader.instance.desk;
  const bool passed =
      reader.bucketer.keys(*reader.instance.kernels, {desk.labels, desk.scores, count},
                           reader.ranges, {desk.keys, nullptr});
  napi_get_boolean(env, passed, &result);
  return result;
}

}  // namespace

Napi::Value openDesk(Call call) {
  // The buffer shares in owning the memory, so neither side can outlive it.
  auto owner = std::make_unique<std::shared_ptr<Desk>>(Instance::of(call.Env()).desk);
  const auto release = [](napi_env, void*, void* hint) {
    delete static_cast<std::shared_ptr<Desk>*>(hint);
  };
  napi_value buffer;
  // Some embedders of Node forbid external buffers.
  if (napi_create_external_arraybuffer(call.Env(), owner->get(), sizeof(Desk), release, owner.get(),
                                       &buffer) != napi_ok)
    return {};
  owner.release();
  return {call.Env(), buffer};
}

Napi::Value createDeskReader(Call call) {
  const Thresholds thresholds = thresholdsOf(call[0]);
  const Rules rules = rulesOf(call[1]);
  return bindFunction(call.Env(), readDesk,
                      std::unique_ptr<DeskReader>(new DeskReader{
                          Instance::of(call.Env()), Screen(rules).ranges(), Bucketer(thresholds)}));
}

}  // namespace streamscore::js

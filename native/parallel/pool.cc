#include "parallel/pool.h"

#include <algorithm>

#include <system_error>

#if defined(__linux__)
#include <pthread.h>
#endif

namespace streamscore {
namespace {

// Waking a sleeping thread costs as much as counting 100,000 rows, so a worker stays up long
// enough to catch the next batch of a loop, and no longer.
constexpr auto kStayAwake = std::chrono::microseconds(100);

}  // namespace

std::shared_ptr<Pool> Pool::shared() {
  // Never destroyed: a worker thread may load the addon while the process exits.
  struct Registry {
    std::mutex mutex;
    std::weak_ptr<Pool> pool;
  };
  alignas(Registry) static unsigned char storage[sizeof(Registry)];
  static Registry* registry = new (storage) Registry;

  const std::lock_guard lock(registry->mutex);
  auto pool = registry->pool.lock();
  if (!pool) registry->pool = pool = std::make_shared<Pool>();
  return pool;
}

void Pool::resize(size_t threads) {
  const std::lock_guard owning(owner_);
  if (threads == threads_) return;
  stopWorkers();
  threads_ = threads;
}

void Pool::Job::drain() {
  for (size_t i = next++; i < count; i = next++) {
    try {
      call(context, i);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
}

void Pool::share(Job& job, bool isBrief) {
  const std::unique_lock owning(owner_, std::try_to_lock);
  if (owning && threads_ > 1 && job.count > 1 &&
      (!isBrief || std::chrono::steady_clock::now() - lastJobEnd_ < kStayAwake)) {
    startWorkers();
    {
      const std::lock_guard lock(mutex_);
      job_ = &job;
      posted_++;
    }
    for (size_t i = std::min(job.count - 1, workers_.size()); i > 0; i--) wake_.notify_one();
    job.drain();
    // A worker that wakes late finds no job, so the caller waits only for tasks under way.
    {
      const std::lock_guard lock(mutex_);
      job_ = nullptr;
    }
    while (helping_ > 0) std::this_thread::yield();
  } else {
    job.drain();
  }
  if (owning) lastJobEnd_ = std::chrono::steady_clock::now();
  if (job.failure) std::rethrow_exception(job.failure);
}

void Pool::startWorkers() {
  try {
    while (workers_.size() + 1 < threads_) workers_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    threads_ = workers_.size() + 1;  // all that the system allows
  }
}

void Pool::stopWorkers() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
    posted_++;
  }
  wake_.notify_all();
  for (std::thread& worker : workers_) worker.join();
  workers_.clear();
  stopping_ = false;
}

void Pool::serve() {
#if defined(__linux__)
  pthread_setname_np(pthread_self(), "streamscore");
#endif
  size_t seen = 0;
  while (true) {
    const auto bedtime = std::chrono::steady_clock::now() + kStayAwake;
    while (posted_ == seen && std::chrono::steady_clock::now() < bedtime) std::this_thread::yield();

    std::unique_lock lock(mutex_);
    wake_.wait(lock, [&] { return posted_ != seen; });
    if (stopping_) return;
    seen = posted_;
    Job* job = job_;
    if (!job) continue;
    helping_++;
    lock.unlock();
    job->drain();
    helping_--;
  }
}

}  // namespace streamscore

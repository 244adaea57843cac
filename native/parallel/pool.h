// The threads that share large batches. One pool serves every JavaScript thread of the process.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace streamscore {

// These are not libuv's threads, so they never keep the process alive. They run only while a
// caller waits in `run`, so JavaScript cannot free a buffer that they are reading.
class Pool {
 public:
  // The last owner to go joins the threads, before Node can unload the code that they run.
  static std::shared_ptr<Pool> shared();

  ~Pool() { stopWorkers(); }

  // Counts the caller.
  size_t threads() const { return threads_ > 0 ? threads_.load() : 1; }
  void resize(size_t threads);

  // As `resize`, unless the size has been set before.
  void suggest(size_t threads) {
    size_t unset = 0;
    threads_.compare_exchange_strong(unset, threads);
  }

  // Calls `task(i)` for each i below `count`, and rethrows the first exception. A caller that
  // finds the pool busy does its own tasks, as the other CPUs are already at work. So does one
  // whose job `isBrief`, done before a sleeping thread could help, unless jobs are coming in a run.
  template <class Task>
  void run(size_t count, Task task, bool isBrief = false) {
    if (count == 1) return task(0);
    Job job(count, &task, [](void* context, size_t i) { (*static_cast<Task*>(context))(i); });
    share(job, isBrief);
  }

 private:
  struct Job {
    using Call = void (*)(void*, size_t);
    Job(size_t tasks, void* task, Call callTask) : count(tasks), context(task), call(callTask) {}
    void drain();

    const size_t count;
    void* const context;
    const Call call;
    std::atomic<size_t> next{0};
    std::atomic<bool> failed{false};
    std::exception_ptr failure;
  };

  void share(Job& job, bool isBrief);
  void startWorkers();
  void stopWorkers();
  void serve();

  std::atomic<size_t> threads_{0};
  std::mutex owner_;  // held for the whole of a job or a resize; guards the next two
  std::vector<std::thread> workers_;
  std::chrono::steady_clock::time_point lastJobEnd_;

  std::mutex mutex_;  // guards `job_` and `stopping_`, and changes to `posted_`
  std::condition_variable wake_;
  Job* job_ = nullptr;
  bool stopping_ = false;
  std::atomic<size_t> posted_{0};
  std::atomic<size_t> helping_{0};
};

}  // namespace streamscore

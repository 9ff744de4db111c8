using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using RetroFs.Benchmarks;

// The one argument is the folder for the reports.
BenchmarkRunner.Run<WozDecoding>(DefaultConfig.Instance
    .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithMaxIterationCount(20))
    .WithArtifactsPath(args.FirstOrDefault(Path.GetTempPath())));

using RetroFs.Cli;

return (int)CommandLine.Run(args);

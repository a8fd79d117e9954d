using System.Runtime.InteropServices;
using FlagTrick.Cli;
using FlagTrick.Cli.Output;
using FlagTrick.Native;

HeadStart.Begin(args);
var interruption = new CancellationTokenSource();

// The console's stream ignores a closed pipe, so an endless input would be served for ever with no reader.
Stream output = OperatingSystem.IsLinux() ? new DescriptorStream(1) : Console.OpenStandardOutput();
var terminal = new Terminal(Console.OpenStandardInput(), output, Console.Error)
{
    ShowsProgress = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
    Cancellation = interruption.Token,
};
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Tool.Run(args, terminal);

void Stop(PosixSignalContext context)
{
    context.Cancel = true;
    interruption.Cancel();
    new Thread(Abandon) { IsBackground = true }.Start();
}

// A dense eigendecomposition, or a read from a silent pipe, never checks the cancellation token.
void Abandon()
{
    Thread.Sleep(TimeSpan.FromSeconds(1));
    lock (terminal.FileWrites)
    {
        terminal.HideProgress();
        Environment.Exit(Failures.Report(new OperationCanceledException(), terminal));
    }
}

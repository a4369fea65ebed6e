@echo -off
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPci(0x25,0x8)
echo Pci(0x25,0x8)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPcCard(0xF)
echo PcCard(0xF)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PMemoryMapped(0x6D503316,0x55381BFEE1C4A78A,0x3D2003E6C9AC8F72)
echo MemoryMapped(0x6D503316,0x55381BFEE1C4A78A,0x3D2003E6C9AC8F72)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PVenHw(74573A1D-AE91-E8CB-0522-3F5C7996B3D0)
echo VenHw(74573A1D-AE91-E8CB-0522-3F5C7996B3D0)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PCtrl(0x8265482B)
echo Ctrl(0x8265482B)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PBMC(0x32,0x1AFDE0C3A6896C4F)
echo BMC(0x32,0x1AFDE0C3A6896C4F)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PHardwarePath(9,395673)
echo HardwarePath(9,395673)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPciRoot(0x5)
echo PciRoot(0x5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPcieRoot(0x5)
echo PcieRoot(0x5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PFloppy(0x5)
echo Floppy(0x5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PKeyboard(0x5)
echo Keyboard(0x5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PSerial(0x5)
echo Serial(0x5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PParallelPort(0x5)
echo ParallelPort(0x5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PAcpi(PNP0C0F,0x5)
echo Acpi(PNP0C0F,0x5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPciRoot(0x3)
echo PciRoot(0x3)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPciRoot(0x2)
echo PciRoot(0x2)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PAcpiAdr(0x977A5D40)
echo AcpiAdr(0x977A5D40)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PAcpiPath(4,4E6B88A5)
echo AcpiPath(4,4E6B88A5)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PAta(0x2)
echo Ata(0x2)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PScsi(0x7255,0xAC8F)
echo Scsi(0x7255,0xAC8F)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PFibre(0x9B7E6144270AEDD0,0x8366492C0FF2D5B8)
echo Fibre(0x9B7E6144270AEDD0,0x8366492C0FF2D5B8)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUSB(0x63,0x80)
echo USB(0x63,0x80)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PI2O(0xC1A4876A)
echo I2O(0xC1A4876A)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PInfiniband(0xC8AB8E71,3C1F02E5-7659-B093-CDEA-0724415E7B98,0x806346290CEFD2B5,0x684B2E11F4D7BA9D,0x503316F9DCBFA285)
echo Infiniband(0xC8AB8E71,3C1F02E5-7659-B093-CDEA-0724415E7B98,0x806346290CEFD2B5,0x684B2E11F4D7BA9D,0x503316F9DCBFA285)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PVenMsg(E0C14753-F9BE-11D2-9A0C-0090273FC14D)
echo VenMsg(E0C14753-F9BE-11D2-9A0C-0090273FC14D)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PMAC(7895B2CFEC09,0x1)
echo MAC(7895B2CFEC09,0x1)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PMAC(7F9CB9D6F310,0x0)
echo MAC(7F9CB9D6F310,0x0)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PMAC(86A3C0DDFA1734516E8BA8C5E2FF1C39567390ADCAE704213E5B7895B2CFEC09,0x20)
echo MAC(86A3C0DDFA1734516E8BA8C5E2FF1C39567390ADCAE704213E5B7895B2CFEC09,0x20)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PIPv4(1.30.59.88)
echo IPv4(1.30.59.88)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PIPv6(6B88:A5C2:DFFC:1936:5370:8DAA:C7E4:011E)
echo IPv6(6B88:A5C2:DFFC:1936:5370:8DAA:C7E4:011E)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbAudio(0x781,0x5567,0x6,0x50)
echo UsbAudio(0x781,0x5567,0x6,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbCDCControl(0x781,0x5567,0x6,0x50)
echo UsbCDCControl(0x781,0x5567,0x6,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbHID(0x781,0x5567,0x1,0x50)
echo UsbHID(0x781,0x5567,0x1,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbImage(0x781,0x5567,0x1,0x50)
echo UsbImage(0x781,0x5567,0x1,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbPrinter(0x781,0x5567,0x1,0x50)
echo UsbPrinter(0x781,0x5567,0x1,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbMassStorage(0x781,0x5567,0x6,0x50)
echo UsbMassStorage(0x781,0x5567,0x6,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbHub(0x781,0x5567,0x0,0x50)
echo UsbHub(0x781,0x5567,0x0,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbCDCData(0x781,0x5567,0x0,0x50)
echo UsbCDCData(0x781,0x5567,0x0,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbSmartCard(0x781,0x5567,0x0,0x50)
echo UsbSmartCard(0x781,0x5567,0x0,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbVideo(0x781,0x5567,0x1,0x50)
echo UsbVideo(0x781,0x5567,0x1,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbDiagnostic(0x781,0x5567,0x1,0x50)
echo UsbDiagnostic(0x781,0x5567,0x1,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbWireless(0x781,0x5567,0x1,0x50)
echo UsbWireless(0x781,0x5567,0x1,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbDeviceFirmwareUpdate(0x781,0x5567,0x50)
echo UsbDeviceFirmwareUpdate(0x781,0x5567,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbIrdaBridge(0x781,0x5567,0x50)
echo UsbIrdaBridge(0x781,0x5567,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbTestAndMeasurement(0x781,0x5567,0x50)
echo UsbTestAndMeasurement(0x781,0x5567,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUsbClass(0x781,0x5567,0xFE,0x4,0x50)
echo UsbClass(0x781,0x5567,0xFE,0x4,0x50)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUnit(0xA9)
echo Unit(0xA9)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PSata(0xCDB0,0x7EA,0x4124)
echo Sata(0xCDB0,0x7EA,0x4124)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PVlan(100)
echo Vlan(100)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PNVMe(0x694C2F12,51-34-17-FA-DD-C0-A3-86)
echo NVMe(0x694C2F12,51-34-17-FA-DD-C0-A3-86)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUri()
echo Uri()
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PUFS(0x19,0x36)
echo UFS(0x19,0x36)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PSD(0x20)
echo SD(0x20)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PBluetooth(2744617E9BB8)
echo Bluetooth(2744617E9BB8)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PeMMC(0x2E)
echo eMMC(0x2E)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PBluetoothLE(35526F8CA9C6,0x01)
echo BluetoothLE(35526F8CA9C6,0x01)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PMsg(32,516E8BA8C5E2FF1C39567390ADCAE704)
echo Msg(32,516E8BA8C5E2FF1C39567390ADCAE704)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PHD(2,MBR,0x8D705336,0x3114F7DABDA08366,0x19FCDFC2A5886B4E)
echo HD(2,MBR,0x8D705336,0x3114F7DABDA08366,0x19FCDFC2A5886B4E)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PHD(2,GPT,94775A3D-CEB1-08EB-2542-5F7C99B6D3F0,0x381BFEE1C4A78A6D,0x2003E6C9AC8F7255)
echo HD(2,GPT,94775A3D-CEB1-08EB-2542-5F7C99B6D3F0,0x381BFEE1C4A78A6D,0x2003E6C9AC8F7255)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PHD(2,GPT,A285684B-DCBF-16F9-3350-6D8AA7C4E1FE,0x46290CEFD2B5987B,0x2E11F4D7BA9D8063)
echo HD(2,GPT,A285684B-DCBF-16F9-3350-6D8AA7C4E1FE,0x46290CEFD2B5987B,0x2E11F4D7BA9D8063)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PHD(2,MBR,0xA98C6F52,0x4D3013F6D9BC9F82,0x3518FBDEC1A4876A)
echo HD(2,MBR,0xA98C6F52,0x4D3013F6D9BC9F82,0x3518FBDEC1A4876A)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PCDROM(0xE7CAAD90)
echo CDROM(0xE7CAAD90)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PVenMedia(EED1B497-280B-6245-7F9C-B9D6F3102D4A,6784)
echo VenMedia(EED1B497-280B-6245-7F9C-B9D6F3102D4A,6784)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PMedia(F5D8BB9E-2F12-694C-86A3-C0DDFA173451)
echo Media(F5D8BB9E-2F12-694C-86A3-C0DDFA173451)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PFvFile(FCDFC2A5-3619-7053-8DAA-C7E4011E3B58)
echo FvFile(FCDFC2A5-3619-7053-8DAA-C7E4011E3B58)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PFv(03E6C9AC-3D20-775A-94B1-CEEB0825425F)
echo Fv(03E6C9AC-3D20-775A-94B1-CEEB0825425F)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =POffset(0xF2D5B89B7E614427,0xDABDA08366492C0F)
echo Offset(0xF2D5B89B7E614427,0xDABDA08366492C0F)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PVirtualDisk(0x85684B2E11F4D7BA,0x6D503316F9DCBFA2,300)
echo VirtualDisk(0x85684B2E11F4D7BA,0x6D503316F9DCBFA2,300)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PVirtualCD(0x8C6F523518FBDEC1,0x74573A1D00E3C6A9,300)
echo VirtualCD(0x8C6F523518FBDEC1,0x74573A1D00E3C6A9,300)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPersistentVirtualDisk(0x9376593C1F02E5C8,0x7B5E412407EACDB0,300)
echo PersistentVirtualDisk(0x9376593C1F02E5C8,0x7B5E412407EACDB0,300)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPersistentVirtualCD(0x9A7D60432609ECCF,0x8265482B0EF1D4B7,300)
echo PersistentVirtualCD(0x9A7D60432609ECCF,0x8265482B0EF1D4B7,300)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PRamDisk(0xA184674A2D10F3D6,0x896C4F3215F8DBBE,300,11111111-2222-3333-4444-555555555555)
echo RamDisk(0xA184674A2D10F3D6,0x896C4F3215F8DBBE,300,11111111-2222-3333-4444-555555555555)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PMediaPath(10)
echo MediaPath(10)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PBBS(0x0,Disk)
echo BBS(0x0,Disk)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PBbsPath(2,DD)
echo BbsPath(2,DD)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 -bs =PPath(6,1,E401)
echo Path(6,1,E401)
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431
setvar P -guid 7a3c51e2-94b0-4d6f-8e17-c2a5f0b9d431 =
